using System.Text.Json;
using Lotproof.Api;
using Lotproof.Model;
using Microsoft.Extensions.DependencyInjection;

/// <summary>Fit, plan, decide and be refused, through the generated C# client.</summary>
static class Job
{
    public static async Task Run(IServiceProvider apis)
    {
        var data = new LifeData { Failures = [410, 620, 750, 980, 1130], Intervals = [new(1200) { Count = 3 }] };
        var fitRequest = new FitRequest(data, new LifeModel(LifeModel.FamilyEnum.Weibull));
        var fit = (await apis.GetRequiredService<IFitsApi>().FitModelAsync(fitRequest)).Ok()!;

        var plans = apis.GetRequiredService<IPlansApi>();
        var test = new LifeTest(LifeTest.MeasureEnum.Median, fit.Distribution) { SpecifiedLife = 1000, TestTime = 500 };
        var request = new GroupRequest(new RiskPoint(0.1), groupSize: 5) { LifeTest = test };
        var design = (await plans.DesignGroupPlanAsync(request)).Ok()!;

        var groups = (int)design.Plan.GroupPlan!.Groups;
        var results = Enumerable.Repeat(new Result { Failures = 0 }, groups).ToList();
        var decided = await apis.GetRequiredService<IDecisionsApi>().DecideLotAsync(
            new DecisionRequest(design.Plan, results) { LifeTest = design.LifeTest }, xRequestID: "lot-2291");

        var sheet = await apis.GetRequiredService<IReportsApi>().WriteTestSheetAsync(
            new SheetRequest(design.Plan, consumer: request.Consumer) { LifeTest = design.LifeTest });

        request.Consumer = new RiskPoint(10);
        var problem = (await plans.DesignGroupPlanAsync(request)).UnprocessableContent()!;

        Console.WriteLine(JsonSerializer.Serialize(new
        {
            shape = fit.Distribution.Parameters!["shape"],
            groups,
            decision = Decision.DecisionEnumToJsonValue(decided.Ok()!.VarDecision),
            life = decided.Ok()!.ConfidenceBound!.Life,
            sheet = new StreamReader(sheet.Ok()!).ReadToEnd().Contains("</html>"),
            version = decided.Headers.GetValues("Lotproof-Version").Single(),
            code = problem.Code,
            pointer = problem.Errors![0].Pointer,
        }));
    }
}
