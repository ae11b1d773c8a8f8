using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SnnCompiler.Generator.Tests;

public sealed class SampleTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;";

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => path != typeof(SampleTests).Assembly.Location).Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> Pages => [.. Manual.Pages.Where(page => Manual.Blocks(page, "csharp").Any())];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_sample_of_a_page_is_a_whole_program(string page) => Assert.All(Manual.Blocks(page, "csharp"), sample =>
    {
        var program = CSharpCompilation.Create(
            "Sample", [CSharpSyntaxTree.ParseText(sample), CSharpSyntaxTree.ParseText(ImplicitUsings)], References,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        CSharpGeneratorDriver.Create(new SpikingNetworkGenerator())
            .RunGeneratorsAndUpdateCompilation(program, out Compilation whole, out var faults);

        // CS1701 only says that a library was built against an older framework, which the SDK also leaves out.
        Assert.Empty(faults.Concat(whole.GetDiagnostics()).Where(
            fault => fault.Severity >= DiagnosticSeverity.Warning && fault.Id != "CS1701").ToList());
    });
}
