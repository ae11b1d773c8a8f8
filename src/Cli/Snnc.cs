using System.CommandLine;
using System.CommandLine.Help;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The tool: it parses a command line, runs the command, and turns any failure into diagnostics and an exit code.</summary>
internal static class Snnc
{
    private static readonly Command Root = Define();

    public static IEnumerable<SnncCommand> Commands => Root.Subcommands.Cast<SnncCommand>();

    public static int Run(IReadOnlyList<string> args, Terminal terminal)
    {
        MpiCollective? mpi = null;
        try
        {
            mpi = MpiCollective.Join();
            int code = Dispatch(args, mpi is null or { Rank: 0 } ? terminal : Terminal.Silent, mpi);
            mpi?.Dispose();
            return code;
        }
        catch (Exception exception)
        {
            // Most faults strike every rank. Rank 0 then ends the job before the others can repeat its message.
            if (mpi is { Rank: > 0 })
                Thread.Sleep(TimeSpan.FromSeconds(3));
            int code = Faults.Report(exception, terminal);
            mpi?.Abort(code);
            return code;
        }
    }

    private static int Dispatch(IReadOnlyList<string> args, Terminal terminal, MpiCollective? mpi)
    {
        // A model or folder may well be named @something.
        ParseResult parsed = Root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        var command = parsed.CommandResult.Command as SnncCommand;
        if (args.Count == 0)
        {
            Root.Parse(["--help"]).Invoke(new InvocationConfiguration { Output = terminal.Error });
            return ExitCode.BadCommandLine;
        }

        // A mistyped option would otherwise be taken for the model.
        string? unknown = (parsed.GetResult(Flags.Model)?.Tokens.Select(token => token.Value) ?? []).Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        if (parsed.Errors.Count > 0 || (unknown is not null && parsed.Action is null))
        {
            string fault = unknown is null
                ? string.Join(' ', parsed.Errors.Select(error => error.Message))
                : $"There is no option {unknown}.";
            terminal.Report(Catalog.BadCommandLine.With(fault, $"snnc {command?.Name}".TrimEnd()));
            return ExitCode.BadCommandLine;
        }

        if (command is null || parsed.Action is not null)
            return parsed.Invoke(
                new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });

        var call = new Invocation(parsed, terminal, mpi);
        if (call.IsLeader || command.SharesWork(call))
            terminal.Print(command.Execute(call), call.Get(Flags.Json) == true);
        return call.WasInterrupted ? ExitCode.Interrupted : ExitCode.Success;
    }

    private static Command Define()
    {
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return new Command("snnc", "Compiles, trains and runs spiking neural networks.")
        {
            new CompileCommand(), new TrainCommand(), new EvalCommand(), new RunCommand(), new InspectCommand(), new DistillCommand(), help,
            new VersionOption(),
        };
    }
}
