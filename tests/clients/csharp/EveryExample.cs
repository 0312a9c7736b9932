using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Lotproof.Client;
using Microsoft.Extensions.DependencyInjection;

/// <summary>Makes each call of calls.json through the generated classes, and prints what they read.</summary>
static class EveryExample
{
    public static async Task Run(IServiceProvider apis)
    {
        var json = apis.GetRequiredService<JsonSerializerOptionsProvider>().Options;
        foreach (var call in JsonNode.Parse(File.ReadAllText("calls.json"))!.AsArray())
        {
            try
            {
                var answer = await Send(apis, call!, json);
                Console.WriteLine(JsonSerializer.Serialize(answer is Stream file ? file.Length : answer, json));
            }
            catch (Exception failure)
            {
                Console.WriteLine(JsonSerializer.Serialize(failure.GetBaseException().ToString()));
            }
        }
    }

    static async Task<object?> Send(IServiceProvider apis, JsonNode call, JsonSerializerOptions json)
    {
        var api = Type.GetType($"Lotproof.Api.I{call["tag"]}Api")!;
        var method = api.GetMethods().Single(each => SameName(each.Name, $"{call["operation"]}Async"));
        var arguments = method.GetParameters().Select(parameter => Argument(parameter, call, json)).ToArray();
        var sending = (Task)method.Invoke(apis.GetRequiredService(api), arguments)!;
        await sending;
        var response = (IApiResponse)sending.GetType().GetProperty("Result")!.GetValue(sending)!;
        var isRead = response.IsSuccessStatusCode && response.ContentHeaders.ContentType?.MediaType != "text/plain";
        return isRead ? response.GetType().GetMethod("Ok")!.Invoke(response, null) : response.RawContent;
    }

    static object? Argument(ParameterInfo parameter, JsonNode call, JsonSerializerOptions json)
    {
        var type = parameter.ParameterType;
        if (type.Namespace == "Lotproof.Model")
            return call["body"].Deserialize(type, json);
        var given = call["query"]!.AsObject().FirstOrDefault(each => SameName(parameter.Name!, each.Key)).Value;
        if (given is null)
            return null;
        var isOptional = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Option<>);
        return isOptional
            ? Activator.CreateInstance(type, given.Deserialize(type.GenericTypeArguments[0], json))
            : given.Deserialize(type, json);
    }

    // The generator puts "var" before a name that it reserves.
    static bool SameName(string generated, string original) =>
        new[] { original, $"var{original}" }.Any(
            name => generated.Equals(name.Replace("_", ""), StringComparison.OrdinalIgnoreCase));
}
