using System.Diagnostics;
using System.Text.Json;

namespace SnnCompiler.Experiments;

/// <summary>Runs a program that prints one JSON object, as a user would.</summary>
internal static class Tool
{
    /// <summary>Runs the snnc that was built beside this program.</summary>
    public static JsonElement Snnc(IEnumerable<string> arguments, Dictionary<string, string>? environment = null, bool isQuiet = false) =>
        Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "snnc.dll"), .. arguments, "--json"], environment, isQuiet);

    public static JsonElement Run(string program, string[] arguments, Dictionary<string, string>? environment = null, bool isQuiet = false)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = isQuiet };
        foreach ((string name, string value) in environment ?? [])
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        Task<string> errors = isQuiet ? process.StandardError.ReadToEndAsync() : Task.FromResult("");
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        string failure = $"'{program} {string.Join(' ', arguments)}' ended with code {process.ExitCode}. {errors.Result}";
        return process.ExitCode == 0 ? JsonElement.Parse(output) : throw new IOException(failure.TrimEnd());
    }

    public static double Number(this JsonElement result, string key) => result.GetProperty(key).GetDouble();
}
