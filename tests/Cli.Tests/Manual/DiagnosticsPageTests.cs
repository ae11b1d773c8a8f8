using System.Text.RegularExpressions;
using SnnCompiler.IR;

namespace SnnCompiler.Tests.Cli;

public sealed partial class DiagnosticsPageTests
{
    private const string Preface = """
        # Diagnostics

        A diagnostic has a place, an id, the values involved and a remedy. An id never changes its meaning.

            model.safetensors: error SNN5002: the file cannot be read, because it has only 3 bytes. Copy or save it again.

        In the messages below, … stands for a value. This page is made from the catalogue in `src/IR/Diagnostics`: after a change
        there, run `SNNC_UPDATE_DOCS=1 dotnet test tests/Cli.Tests --filter DiagnosticsPage`.

        """;

    private static readonly string[] Areas =
    [
        "The IR and its passes", "The notation, the DSL and the generator", "Import and export", "The chip", "Data and MPI",
        "Files, training and the command line",
    ];

    [Fact]
    public void The_page_lists_the_catalogue()
    {
        string path = Repository.PathOf("docs/diagnostics.md");
        string page = Preface + string.Concat(Catalog.All.GroupBy(kind => kind.Id[3] - '0').Select(area =>
            $"\n## {Areas[area.Key]}\n\n| Id | Kind | Meaning | Message |\n|---|---|---|---|\n{string.Concat(area.Select(Row))}"));
        if (Environment.GetEnvironmentVariable("SNNC_UPDATE_DOCS") == "1")
            File.WriteAllText(path, page);
        Assert.Equal(page, File.ReadAllText(path));
    }

    [Fact]
    public void No_id_is_used_twice() => Assert.Distinct(Catalog.All.Select(kind => kind.Id));

    private static string Row(DiagnosticKind kind)
    {
        string message = Markup().Replace(Placeholder().Replace(kind.Format, "…"), @"\$0");
        return $"| {kind.Id} | {Keywords.Of(kind.Severity)} | {kind.Title} | {message} |\n";
    }

    [GeneratedRegex(@"(\{\d+[^}]*\})+")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"[|<*_\\]")]
    private static partial Regex Markup();
}
