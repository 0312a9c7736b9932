import java.io.File;
import java.nio.file.Files;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import lotproof.ApiClient;
import lotproof.ApiException;
import lotproof.ApiResponse;
import lotproof.api.DecisionsApi;
import lotproof.api.FitsApi;
import lotproof.api.PlansApi;
import lotproof.api.ReportsApi;
import lotproof.model.*;

/** Fit, plan, decide and be refused, through the generated Java client: Job URL KEY */
public class Job {
    public static void main(String[] arguments) throws Exception {
        ApiClient client = new ApiClient();
        client.updateBaseUri(arguments[0]);
        client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + arguments[1]));
        PlansApi plans = new PlansApi(client);

        LifeData data = new LifeData()
                .failures(List.of(410.0, 620.0, 750.0, 980.0, 1130.0))
                .addIntervalsItem(new Interval().lower(1200.0).upper(null).count(3L));
        Model weibull = new Model().family(Model.FamilyEnum.WEIBULL);
        DetailedFit fit = new FitsApi(client).fitModel(new FitRequest().data(data).model(weibull), null);

        LifeTest test = new LifeTest()
                .distribution(fit.getDistribution())
                .measure(LifeTest.MeasureEnum.MEDIAN)
                .specifiedLife(1000.0)
                .testTime(500.0);
        GroupRequest request = new GroupRequest().lifeTest(test).consumer(new RiskPoint().risk(0.1)).groupSize(5L);
        Design design = plans.designGroupPlan(request, null);

        int groups = design.getPlan().getGroupPlan().getGroups().intValue();
        ApiResponse<Decision> decided = new DecisionsApi(client).decideLotWithHttpInfo(new DecisionRequest()
                .plan(design.getPlan())
                .lifeTest(design.getLifeTest())
                .results(Collections.nCopies(groups, new Result().failures(0L))), null);

        File sheet = new ReportsApi(client).writeTestSheet(
                new SheetRequest().plan(design.getPlan()).lifeTest(design.getLifeTest()).consumer(request.getConsumer()),
                null);
        sheet.deleteOnExit();

        Problem problem = null;
        try {
            plans.designGroupPlan(request.consumer(new RiskPoint().risk(10.0)), null);
        } catch (ApiException refusal) {
            problem = client.getObjectMapper().readValue(refusal.getResponseBody(), Problem.class);
        }

        System.out.println(client.getObjectMapper().writeValueAsString(Map.of(
                "shape", fit.getDistribution().getParameters().get("shape"),
                "groups", groups,
                "decision", decided.getData().getDecision(),
                "life", decided.getData().getConfidenceBound().getLife(),
                "sheet", Files.readString(sheet.toPath()).contains("</html>"),
                "version", decided.getHeaders().get("Lotproof-Version").get(0),
                "code", problem.getCode(),
                "pointer", problem.getErrors().get(0).getPointer())));
    }
}
