using System.Diagnostics;
using System.Text.Json;
using SnnCompiler.Cli;

namespace SnnCompiler.Tests.Cli;

/// <summary>What a run of snnc has left on its streams.</summary>
internal sealed record Reply(int ExitCode, string Out, string Error)
{
    /// <summary>The JSON of a run that must have succeeded.</summary>
    public JsonElement Json => JsonDocument.Parse(Succeeded().Out).RootElement;

    public double this[string key] => Json.GetProperty(key).GetDouble();

    public Reply Succeeded()
    {
        Assert.True(ExitCode == 0, $"snnc exited with {ExitCode}:\n{Error}");
        return this;
    }

    /// <summary>Checks for one diagnostic and nothing else.</summary>
    public void Refused(string id, string mentions = "", int exitCode = 1)
    {
        string line = Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains($"error {id}", line);
        Assert.Contains(mentions, line);
        Assert.Equal((exitCode, ""), (ExitCode, Out));
    }
}

/// <summary>Runs snnc.</summary>
internal static class Tool
{
    /// <summary>The command that starts the tool as a process.</summary>
    public static string[] Command =>
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "snnc.dll")];

    /// <summary>Runs it in this process, which is much quicker.</summary>
    public static Reply Run(params IReadOnlyList<string> args)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        return new Reply(Snnc.Run(args, new Terminal(output, error)), output.ToString(), error.ToString());
    }

    /// <summary>Starts it as a process, through a shell that first runs <paramref name="prelude"/>.</summary>
    public static Process Start(IEnumerable<string> args, string prelude = "") =>
        Spawn("sh", ["-c", $"{prelude}\nexec \"$@\"", "sh", .. Command, .. args]);

    /// <summary>Starts any program, with its streams kept for <see cref="Finish"/>.</summary>
    public static Process Spawn(string program, IEnumerable<string> args) =>
        Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    public static Reply Finish(this Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
                process.Kill(entireProcessTree: true);
            return new Reply(process.ExitCode, output.Result, error.Result);
        }
    }
}
