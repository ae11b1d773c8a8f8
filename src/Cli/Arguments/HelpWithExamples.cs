using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace SnnCompiler.Cli;

/// <summary>Follows a command's help with its examples, and the tool's with the first example of each command.</summary>
internal sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = help.Invoke(parseResult);
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        IEnumerable<string> examples =
            (parseResult.CommandResult.Command as SnncCommand)?.Examples ?? Snnc.Commands.Select(command => command.Examples[0]);
        foreach (string example in examples)
            output.WriteLine($"  {example}");
        return code;
    }
}
