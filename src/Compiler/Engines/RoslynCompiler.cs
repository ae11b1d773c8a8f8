using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using SnnCompiler.Backends.Cpu;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Compiles generated code. Only this class touches Roslyn, which therefore loads only when the cache misses.</summary>
internal static class RoslynCompiler
{
    private static readonly string FrameworkFolder = Path.GetDirectoryName(typeof(object).Assembly.Location)!;

    private static readonly string[] Framework =
    [
        "System.Private.CoreLib", "System.Runtime", "System.Runtime.Intrinsics", "System.Numerics.Vectors", "System.Threading",
        "System.Memory",
    ];

    private static readonly MetadataReference[] References =
    [
        .. Framework.Select(name => MetadataReference.CreateFromFile(Path.Combine(FrameworkFolder, $"{name}.dll"))),
        MetadataReference.CreateFromFile(typeof(Engine).Assembly.Location),
    ];

    /// <summary>Warnings count as errors, because users build the same code with that setting.</summary>
    public static byte[] Compile(IEnumerable<SourceFile> files)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, deterministic: true);
        var compilation = CSharpCompilation.Create(
            "SnnCompiler.Generated", files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Name)), References, options);
        using var assembly = new MemoryStream();
        EmitResult result = compilation.Emit(assembly);
        if (result.Diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning) is not { } fault)
            return assembly.ToArray();
        int line = fault.Location.GetLineSpan().StartLinePosition.Line;
        throw new InvalidOperationException(
            $"The generated code does not compile: {fault}\n{fault.Location.SourceTree?.GetText().Lines[line]}");
    }
}
