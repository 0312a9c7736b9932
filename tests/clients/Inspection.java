import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lotproof.ApiClient;
import lotproof.api.DecisionsApi;
import lotproof.api.InspectionApi;
import lotproof.model.*;

/** Thirty lots through plan, decide and switch, with the generated Java client: Inspection URL KEY */
public class Inspection {
    static final long[] FOUND = {0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0};

    public static void main(String[] arguments) throws Exception {
        ApiClient client = new ApiClient();
        client.updateBaseUri(arguments[0]);
        client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + arguments[1]));
        InspectionApi inspection = new InspectionApi(client);
        DecisionsApi decisions = new DecisionsApi(client);

        SwitchingState state = inspection.switchSeverity(new SwitchingRequest()).getState();
        List<String> lots = new ArrayList<>();
        for (long failures : FOUND) {
            AqlDesign design = inspection.lookUpAqlPlan(new AqlRequest()
                    .lotSize(1200L)
                    .aqlPercent(1.5)
                    .severity(AqlRequest.SeverityEnum.fromValue(state.getSeverity().getValue())));
            Decision verdict = decisions.decideLot(
                    new DecisionRequest().plan(design.getPlan()).addResultsItem(new Result().failures(failures)));
            lots.add(state.getSeverity() + " " + verdict.getDecision());
            InspectedLot lot = new InspectedLot()
                    .decision(InspectedLot.DecisionEnum.fromValue(verdict.getDecision().getValue()))
                    .inGap(verdict.getInGap());
            state = inspection.switchSeverity(new SwitchingRequest().state(state).addLotsItem(lot).allowReduced(true))
                    .getState();
        }
        System.out.println(client.getObjectMapper().writeValueAsString(Map.of("lots", lots, "state", state)));
    }
}
