using System.Text.Json;
using SnnCompiler.Backends.Cpu;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

/// <summary>The cases come from reference.py, which knows nothing of the compiler.</summary>
[Trait("Category", "Lanes")]
public class ReferenceCaseTests
{
    private static readonly string Folder = Repository.PathOf("tests/Core.Tests/Reference/cases");

    public static TheoryData<string> Cases => [.. Directory.GetDirectories(Folder).Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_interpreter_gives_the_oracles_outputs_loss_and_gradients(string name) =>
        Check(name, new EngineOptions { Interpret = true });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Generated_code_gives_the_oracles_outputs_loss_and_gradients(string name) => Check(name, new EngineOptions());

    [Theory]
    [MemberData(nameof(Cases))]
    public void Portable_kernels_give_the_oracles_outputs_loss_and_gradients(string name) =>
        Check(name, new EngineOptions { Isa = Isa.Portable });

    private static void Check(string name, EngineOptions options)
    {
        string PathOf(string file) => Path.Combine(Folder, name, file);
        JsonElement setting = JsonElement.Parse(File.ReadAllText(PathOf("case.json")));
        Rule rule = Keywords.Parse<Rule>(setting.GetProperty("rule").GetString()!, '-')!.Value;
        bool isStatic = name.EndsWith("static", StringComparison.Ordinal);
        Graph graph = Notation.Parse(setting.GetProperty("network").GetString()!, new NotationOptions(rule)
        {
            TimeSteps = setting.GetProperty("time_steps").GetInt32(),
            InputKind = isStatic ? Kind.Dense : Kind.Spikes,
            InputExtent = isStatic ? Extent.Constant : Extent.Varying,
        });
        int[] labels = [.. Npy.Read(PathOf("labels.npy")).ToFloats().Select(label => (int)label)];
        var inputs = new Inputs(labels.Length, Npy.Read(PathOf("input.npy")).ToFloats(), labels);

        var model = new Model(graph, Tensors(PathOf("weights.safetensors")));
        Dictionary<string, float[]> actual = Runs.Gradients(model, options with { Learning = new LearningOptions(rule) }, inputs);
        Runs.AssertClose(Tensors(PathOf("expected.safetensors")), actual);
    }

    private static Dictionary<string, float[]> Tensors(string path)
    {
        using var file = SafetensorsReader.Open(path);
        return file.Tensors.Keys.ToDictionary(name => name, file.Read);
    }
}
