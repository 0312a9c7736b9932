// Sets up the generated client, and runs one of the programs beside this file: Programs NAME URL KEY
using Lotproof.Client;
using Lotproof.Extensions;
using Microsoft.Extensions.DependencyInjection;

var services = new ServiceCollection().AddLogging();
services.AddApi(options => options
    // The client waits this long between requests, 40 ms by default.
    .AddTokens(new BearerToken(args[2], TimeSpan.FromMilliseconds(1)))
    .AddApiHttpClients(client => client.BaseAddress = new Uri(args[1])));
var apis = services.BuildServiceProvider();

await (args[0] switch
{
    "Job" => Job.Run(apis),
    "EveryExample" => EveryExample.Run(apis),
    "Inspection" => Inspection.Run(apis),
    _ => throw new ArgumentException($"There is no program {args[0]}."),
});
