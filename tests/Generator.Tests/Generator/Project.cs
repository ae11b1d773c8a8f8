using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace SnnCompiler.Generator.Tests;

/// <summary>A user's project in memory, with no implicit usings, on which the generator runs.</summary>
internal sealed class Project
{
    private static readonly CSharpParseOptions Parsing = new(documentationMode: DocumentationMode.Diagnose);

    private static readonly Type[] Shipped = [typeof(NetworkBuilder), typeof(CompileException), typeof(CompiledNetwork)];

    private static readonly MetadataReference[] References =
    [
        .. Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
            .Where(path => !path.Contains("Native", StringComparison.Ordinal))
            .Append(System.Reflection.Assembly.Load("netstandard").Location)
            .Concat(Shipped.Select(type => type.Assembly.Location))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private GeneratorDriver driver;
    private Compilation compilation;
    private Compilation? output;

    public Project(string source, params IEnumerable<AdditionalText> files)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999);
        compilation = CSharpCompilation.Create("App", [Parse(source)], References, options);
        var tracking = new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true);
        driver = CSharpGeneratorDriver.Create([new SpikingNetworkGenerator().AsSourceGenerator()], files, Parsing, driverOptions: tracking);
        Run();
    }

    public GeneratorRunResult Result => driver.GetRunResult().Results.Single();

    /// <summary>The generator's diagnostics, each with the source text that it points at.</summary>
    public IEnumerable<string> Faults => Result.Diagnostics.Select(fault =>
        $"{fault.Id} at '{compilation.SyntaxTrees.First().GetText().ToString(fault.Location.SourceSpan)}': {fault.GetMessage(null)}");

    /// <summary>All that the generator and the C# compiler have against the project.</summary>
    public IEnumerable<string> Warnings => Faults.Concat(output!.GetDiagnostics()
        .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).Select(diagnostic => diagnostic.ToString()));

    public string NetworkClass =>
        Result.GeneratedSources.Single(file => file.HintName.EndsWith(".Network.g.cs", StringComparison.Ordinal)).SourceText.ToString();

    /// <summary>The IR text in the constructor of the one generated class.</summary>
    public string Graph => string.Concat(CSharpSyntaxTree.ParseText(NetworkClass).GetRoot().DescendantTokens()
        .Where(token => token.IsKind(SyntaxKind.StringLiteralToken) && token.ValueText.EndsWith('\n')).Select(token => token.ValueText));

    public static AdditionalText File(string path, object text) => new TextFile(path, text.ToString()!);

    /// <summary>Why the outputs of a step were or were not made again in the last run.</summary>
    public IncrementalStepRunReason[] Reasons(string step) => Reasons(Result.TrackedSteps[step]);

    public static IncrementalStepRunReason[] Reasons(ImmutableArray<IncrementalGeneratorRunStep> steps) =>
        [.. steps.SelectMany(run => run.Outputs).Select(result => result.Reason)];

    /// <summary>Builds the project, and makes an instance of one of its networks.</summary>
    public CompiledNetwork Create(string type)
    {
        var image = new MemoryStream();
        Assert.True(output!.Emit(image).Success);
        return (CompiledNetwork)Activator.CreateInstance(System.Reflection.Assembly.Load(image.ToArray()).GetType(type)!, 0, 50, 1)!;
    }

    public void Add(string source)
    {
        compilation = compilation.AddSyntaxTrees(Parse(source, "Other.cs"));
        Run();
    }

    public void Edit(string source)
    {
        compilation = compilation.ReplaceSyntaxTree(compilation.SyntaxTrees.First(), Parse(source));
        Run();
    }

    public void Edit(AdditionalText old, AdditionalText edited)
    {
        driver = driver.ReplaceAdditionalText(old, edited);
        Run();
    }

    private static SyntaxTree Parse(string source, string path = "Program.cs") =>
        CSharpSyntaxTree.ParseText($"using SnnCompiler;\n{source}", Parsing, path);

    private void Run()
    {
        driver = driver.RunGeneratorsAndUpdateCompilation(compilation, out output, out _);
        Assert.Null(Result.Exception);
    }

    private sealed class TextFile(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }
}
