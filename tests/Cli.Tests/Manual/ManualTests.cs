using System.Text.RegularExpressions;
using SnnCompiler.Cli;

namespace SnnCompiler.Tests.Cli;

/// <summary>The manual's commands use relative paths, and the current folder belongs to the whole process.</summary>
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
public sealed class Alone;

[Collection(nameof(ManualTests))]
public sealed partial class ManualTests
{
    public static TheoryData<string> Pages => [.. Manual.Pages];

    [TheoryNeeding(Needs.FashionMnist)]
    [MemberData(nameof(Pages))]
    public void Every_command_of_a_page_runs_in_order(string page)
    {
        using var scratch = new TemporaryFolder();
        Directory.CreateSymbolicLink(scratch["examples"], Repository.PathOf("examples"));
        string home = Environment.CurrentDirectory;
        Environment.CurrentDirectory = scratch.Path;
        try
        {
            foreach (Match command in Manual.Blocks(page, "sh").SelectMany(block => Command().Matches(block.Replace("\\\n", " "))))
            {
                Reply reply =
                    Tool.Run(Shortened([.. Word().Matches(command.Groups["args"].Value).Select(word => word.Value.Trim('"', '\''))]));
                Assert.True(reply.ExitCode == 0, $"{command.Value}\n{reply.Error}");
                if (command.Groups["file"].Success)
                    File.WriteAllText(command.Groups["file"].Value, reply.Out);
            }
        }
        finally
        {
            Environment.CurrentDirectory = home;
        }
    }

    [Fact]
    public void Every_flag_is_in_the_manual()
    {
        string manual = string.Concat(Manual.Pages.Select(Manual.Text));
        Assert.Empty(Snnc.Commands.SelectMany(command => command.Options).Distinct()
            .Where(flag => !flag.Aliases.Append(flag.Name).Any(name => Regex.IsMatch(manual, $@"[ `\[]{name}(?![\w-])")))
                .Select(flag => flag.Name).ToList());
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file(string page) => Assert.All(
        Link().Matches(Manual.Text(page)).Select(link => link.Groups[1].Value),
        target => Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(Repository.PathOf(page))!, target)), target));

    private static List<string> Shortened(List<string> args)
    {
        void Set(string flag, string value)
        {
            if (args.IndexOf(flag) is >= 0 and int place)
                args.RemoveRange(place, 2);
            args.AddRange([flag, value]);
        }

        if (args.Contains("--data"))
            Set("--limit", "100");
        if (args[0] is "train" or "distill" && !args.Contains("--help"))
            Set("--epochs", "1");
        return args;
    }

    [GeneratedRegex(@"^(?:snnc|dotnet run [^\n]*src/Cli[^\n]*? --) +(?<args>[^>#|\n]+)(?:> *(?<file>\S+))?", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex("""
        "[^"]*"|'[^']*'|\S+
        """)]
    private static partial Regex Word();

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]+)[^)]*\)")]
    private static partial Regex Link();
}
