using System.Text.Json;
using Lotproof.Api;
using Lotproof.Client;
using Lotproof.Model;
using Microsoft.Extensions.DependencyInjection;

/// <summary>Thirty lots, each judged and recorded in one call, with the generated C# client.</summary>
static class Inspection
{
    static readonly long[] Found = [0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0];

    public static async Task Run(IServiceProvider apis)
    {
        var inspection = apis.GetRequiredService<IInspectionApi>();
        var records = apis.GetRequiredService<IRecordsApi>();

        SwitchingState? state = null;
        var lots = new List<string>();
        foreach (var failures in Found)
        {
            var major = new DefectClass(name: "major", aqlPercent: 1.5) { State = state, Results = [new() { Failures = failures }] };
            var subject = new Subject { Lot = $"L-{lots.Count + 1}" };
            var request = new LotRequest(lotSize: 1200, classes: [major]) { AllowReduced = true, Subject = subject };
            var lot = (await inspection.InspectLotAsync(request)).Ok()!;
            var verified = (await records.VerifyRecordAsync(lot.Record!)).Ok()!;
            if (!verified.Intact || !verified.Reproduced)
                throw new InvalidOperationException("The record does not verify.");
            lots.Add($"{lot.Classes[0].Design.Plan.AqlPlan!.Severity} {lot.Decision}".ToLowerInvariant());
            state = lot.Classes[0].State;
        }
        var json = apis.GetRequiredService<JsonSerializerOptionsProvider>().Options;
        Console.WriteLine(JsonSerializer.Serialize(new { lots, state }, json));
    }
}
