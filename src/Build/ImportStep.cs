using System.Globalization;
using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Build;

/// <summary>Turns a model file of any format into the text that the generator reads.</summary>
internal static class ImportStep
{
    /// <param name="request">A file of <c>key=value</c> lines. The result is written beside it.</param>
    /// <param name="log">Takes diagnostics, whose form is one that MSBuild knows.</param>
    public static bool Run(string request, TextWriter log)
    {
        Dictionary<string, string> item = File.ReadLines(request).Select(line => line.Split('=', 2))
            .Where(pair => pair is [_, { Length: > 0 }]).ToDictionary(pair => pair[0], pair => pair[1]);
        string path = item["path"].Replace('\\', '/'), file = Path.GetFullPath(path);
        try
        {
            Network network = SpikingModel.Open(file, new ModelSettings
            {
                Data = item.GetValueOrDefault("Data")?.Replace('\\', '/'),
                InputScaling = item.GetValueOrDefault("InputScaling"),
                TimeSteps = Number<int>(item, "TimeSteps"),
                Dt = Number<double>(item, "Dt"),
                Interpret = true,
                Report = Log,
            }).Network;
            var listed = new ListedModel(path, network.Graph.ToString(), network.Rule, WeightsOf(network), network.IsConverted);
            AtomicFile.WriteAllText(Path.ChangeExtension(request, ListedModel.Extension), listed.ToString());
            return true;
        }
        catch (Exception exception) when (KnownFaults.Diagnose(exception) is { } diagnostics)
        {
            foreach (Diagnostic diagnostic in diagnostics)
                Log(diagnostic);
            return false;
        }

        void Log(Diagnostic diagnostic)
        {
            // ONNX Runtime is left out on purpose.
            if (diagnostic.Kind != Catalog.RuntimeUnavailable)
                log.WriteLine(diagnostic.In(file));
        }
    }

    private static T? Number<T>(Dictionary<string, string> item, string key)
        where T : struct, IParsable<T> =>
        !item.TryGetValue(key, out string? text) ? null
        : !text.Contains(',', StringComparison.Ordinal) && T.TryParse(text, CultureInfo.InvariantCulture, out T value) ? value
        : throw Catalog.BadArgument.With($"the SpikingModel's {key}", $"'{text}'", "a number").ToException();

    private static string WeightsOf(Network network)
    {
        if (network.Model.Weights.Count == 0)
            return "";
        var bytes = new MemoryStream();
        network.Write(bytes);
        return Convert.ToBase64String(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
