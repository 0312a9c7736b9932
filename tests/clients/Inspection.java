import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lotproof.ApiClient;
import lotproof.api.InspectionApi;
import lotproof.api.RecordsApi;
import lotproof.model.*;

/** Thirty lots, each judged and recorded in one call, with the generated Java client: Inspection URL KEY */
public class Inspection {
    static final long[] FOUND = {0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0};

    public static void main(String[] arguments) throws Exception {
        ApiClient client = new ApiClient();
        client.updateBaseUri(arguments[0]);
        client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + arguments[1]));
        InspectionApi inspection = new InspectionApi(client);
        RecordsApi records = new RecordsApi(client);

        SwitchingState state = null;
        List<String> lots = new ArrayList<>();
        for (long failures : FOUND) {
            DefectClass major = new DefectClass()
                    .name("major")
                    .aqlPercent(1.5)
                    .state(state)
                    .addResultsItem(new Result().failures(failures));
            Subject subject = new Subject().lot("L-" + (lots.size() + 1));
            LotInspection lot = inspection.inspectLot(
                    new LotRequest().lotSize(1200L).addClassesItem(major).allowReduced(true).subject(subject), null);
            Verification checked = records.verifyRecord(lot.getRecord(), null);
            if (!checked.getIntact() || !checked.getReproduced()) {
                throw new IllegalStateException("The record does not verify.");
            }
            InspectedClass inspected = lot.getClasses().get(0);
            lots.add(inspected.getDesign().getPlan().getAqlPlan().getSeverity() + " " + lot.getDecision());
            state = inspected.getState();
        }
        System.out.println(client.getObjectMapper().writeValueAsString(Map.of("lots", lots, "state", state)));
    }
}
