using System.Globalization;
using SnnCompiler.Backends.Cpu;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

public class EmitterTests
{
    [Fact]
    public Task The_generated_code_of_a_perceptron() =>
        Verify(string.Concat(Emit(Networks.Of("40-16-3", events: true), [Isa.Avx512]).Select(file => file.Text)));

    [Fact]
    public void Code_is_the_same_in_every_culture()
    {
        Graph graph = Networks.Of("2x9x9-20C3s2-P2-300-3", Rule.Stbp, events: true);
        string Text() => string.Concat(Emit(graph, [Isa.Avx512, Isa.Portable], Rule.Stbp).Select(file => file.Text));
        string plain = Text();
        CultureInfo.CurrentCulture = Cultures.Awkward;
        Assert.Equal(plain, Text());
    }

    [Fact]
    public void Names_stay_text()
    {
        string[] names = ["\"; }\n class Evil { //", "class", "*/ #error \u2028 é", "", "__arglist", "a.b", "a_b", "1"];
        var builder = new GraphBuilder(names[0], timeSteps: 2);
        Node x = builder.Input(new TensorType(new Shape(3), Kind.Dense, Extent.Varying));
        foreach (string name in names)
            x = builder.Add(name, new Op.Neuron(Neurons.Aft(0.5f, 0.1f) with { Name = name }), builder.Dense($"{name}!", x, 3));
        (Model model, Inputs inputs) = new Random(1).ClearOfThresholds(builder.Build(x), 2);
        var options = new EngineOptions { Learning = new LearningOptions() };

        Runs.AssertClose(Runs.Gradients(model, options with { Interpret = true }, inputs), Runs.Gradients(model, options, inputs));
    }

    [Fact]
    public void A_damaged_cache_entry_is_rebuilt()
    {
        using var folder = new TemporaryFolder();
        int compilations = 0;
        byte[] Get() => new CodeCache(folder.Path).GetOrAdd("network", () => [1, 2, 3, (byte)++compilations]);
        Assert.Equal(Get(), Get());

        string entry = Assert.Single(Directory.GetFiles(folder.Path));
        byte[] sound = File.ReadAllBytes(entry);
        foreach (byte[] damaged in new[] { [], sound[..^1], [.. sound[..^1], 9] })
        {
            File.WriteAllBytes(entry, damaged);
            Assert.Equal([1, 2, 3, (byte)(compilations + 1)], Get());
        }

        Assert.Equal(4, Get()[3]);
    }

    [Fact]
    public void A_cache_that_cannot_be_written_only_costs_time()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["file"], "");
        Assert.Equal([7], new CodeCache(folder["file/cache"]).GetOrAdd("network", () => [7]));
    }

    private static IReadOnlyList<SourceFile> Emit(Graph graph, Isa[] isas, Rule rule = Rule.MpdEd) => CpuEmitter.Emit(
        Pipeline.Lower(graph, new LoweringOptions(new LearningOptions(rule))), new EmitOptions("Example", "Net") { Isas = isas });
}
