using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Generator.Tests;

public class NotationTests
{
    private static readonly NotationOptions Plain = new();

    [Fact]
    public void Parameters_have_the_names_and_shapes_of_PyTorch()
    {
        Graph graph = Notation.Parse("1x9x8-4C5-P2-12-3", Plain);
        Assert.Equal(
            [
                "conv1.weight [4, 1, 5, 5]", "bn1.weight [4]", "bn1.bias [4]", "bn1.running_mean [4]", "bn1.running_var [4]",
                "fc1.weight [12, 64]", "bn2.weight [12]", "bn2.bias [12]", "bn2.running_mean [12]", "bn2.running_var [12]",
                "fc2.weight [3, 12]", "fc2.bias [3]",
            ],
            graph.Parameters.Select(parameter => $"{parameter.Name} {parameter.Shape}"));
    }

    [Fact]
    public void A_perceptron_has_biases_and_no_norm() => Assert.Equal(
        ["fc1.weight", "fc1.bias", "fc2.weight", "fc2.bias"],
        Notation.Parse("1x4x4-8-3", Plain).Parameters.Select(parameter => parameter.Name));

    [Fact]
    public void The_rule_chooses_the_neuron_the_pooling_and_the_output()
    {
        Assert.Equal(("aft_lif", "MaxPool", Kind.Dense), Traits(Plain));
        Assert.Equal(("aft_if", "AvgPool", Kind.Spikes), Traits(new NotationOptions(Rule.StdEd)));
        Assert.Equal(("spike_response", "AvgPool", Kind.Spikes), Traits(new NotationOptions(Rule.SpikeResponse)));
        Assert.Equal(("lif", "MaxPool", Kind.Spikes), Traits(new NotationOptions(Rule.Stbp) { Aft = false, SpikingOutput = true }));

        static (string, string, Kind) Traits(NotationOptions options)
        {
            Graph graph = Notation.Parse("1x4x4-2C3-P2-3", options);
            return (((Op.Neuron)graph["neuron1"].Op).Model.Name, graph["pool1"].Op.GetType().Name, graph[graph.Output].Type.Kind);
        }
    }

    [Fact]
    public void Options_set_the_norm_and_dropout()
    {
        Graph graph = Notation.Parse("1x4x4-2C3-6-3", Plain with { NormRate = 0, NormShift = -0.7f, Dropout = 0.25f });
        Assert.Equal(new Op.Parameter(new Shape(2), new Initializer(-0.7f), Rate: 0), graph["bn1.bias"].Op);
        Assert.Equal([new Op.Dropout(0.25f), new Op.Dropout(0.25f)], graph.Nodes.Select(node => node.Op).OfType<Op.Dropout>());

        Graph standardized = Notation.Parse("1x4x4-2C3-6-3", Plain with { Norm = Normalization.Weight });
        Assert.Equal(
            ["conv1.standardized", "fc1.standardized"],
            standardized.Nodes.Where(node => node.Op is Op.Standardize or Op.BatchNorm).Select(node => node.Name));
    }

    [Theory]
    [InlineData("2x9x9-4C3-2", "[4, 9, 9]")]
    [InlineData("2x9x9-4C3s2-2", "[4, 5, 5]")]
    [InlineData("2x9x9-4C5p0-2", "[4, 5, 5]")]
    [InlineData(" 2X9×9 - 4c3S2P0 - 2 ", "[4, 4, 4]")]
    public void A_convolution_takes_a_stride_and_a_padding(string text, string shape) =>
        Assert.Equal(shape, Notation.Parse(text, Plain)["conv1"].Shape.ToString());

    [Theory]
    [InlineData("", "SNN1001", "term 1 is empty")]
    [InlineData("784", "SNN1001", "has no layer after it")]
    [InlineData("784--10", "SNN1001", "term 2 is empty")]
    [InlineData("784-0-10", "SNN1001", "term 2 ('0') has a number outside")]
    [InlineData("784-99999999999-10", "SNN1001", "has a number outside")]
    [InlineData("32C5-P2-10", "SNN1001", "is not the input's shape")]
    [InlineData("784-32C5-10", "SNN1001", "needs channels x height x width, but gets [784]")]
    [InlineData("1x8x8-32Q5-10", "SNN1001", "term 2 ('32Q5') is not a convolution")]
    [InlineData("1x8x8-4C3-P2", "SNN1001", "is not a number of classes")]
    [InlineData("1x8x8-P9-10", "SNN0003", "layer pool1 has a 9 x 9 window")]
    [InlineData("100000-100000-10", "SNN0006", "the size of [100000, 100000]")]
    public void A_bad_notation_names_its_fault(string text, string id, string words)
    {
        CompileException fault = Assert.Throws<CompileException>(() => Notation.Parse(text, Plain));
        Assert.Equal(id, fault.Id);
        Assert.Contains(words, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_mutated_notation_gives_a_graph_or_a_diagnostic()
    {
        const string Alphabet = "0123456789999xCPsp-- \n.٣";
        var random = new Random(1);
        int rounds = Mutations.Rounds(1000), parsed = 0;
        for (int round = 0; round < rounds; round++)
        {
            string text = "2x34x34-12C5s1p1-P2-64C5-P2-100-10";
            for (int edits = random.Next(1, 6); edits > 0; edits--)
            {
                int at = random.Next(text.Length);
                text = text.Remove(at, random.Next(2))
                    .Insert(at, new string(Alphabet[random.Next(Alphabet.Length)], random.Next(4) == 0 ? random.Next(8) : 1));
            }

            Exception? fault = Record.Exception(() => Notation.Parse(text, new NotationOptions((Rule)(round % 4))));
            Assert.True(fault is null or CompileException, $"{text}: {fault}");
            parsed += fault is null ? 1 : 0;
        }

        Assert.InRange(parsed, 1, rounds - 1);
    }
}
