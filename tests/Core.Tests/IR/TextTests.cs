using System.Globalization;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

public class TextTests
{
    private const string Sound = """
        snn 1
        network "tiny" steps 3
        neuron "lif" { state u update u = 0.5 * u + i fire u >= 1 reset u = u * (1 - s) }
        %x = input : spikes [4] varying  # a comment
        %w = parameter(spread 0.5) : dense [2, 4] shared
        %fc = dense %x, %w : dense [2] varying
        %out = neuron("lif") %fc : spikes [2] varying
        output %out
        """;

    [Fact]
    public void Text_survives_print_parse_print_after_every_pass()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var network = new RandomNetwork(seed);
            static void Check(Graph graph) => Assert.Equal(graph.ToString(), GraphParser.Parse(graph.ToString()).ToString());
            Check(network.Graph);
            var options = new LoweringOptions(network.Learning, Streaming: true);
            Check(Pipeline.Lower(network.Graph, options, (_, model) => Check(model.Graph)).Streaming!);
        }
    }

    [Fact]
    public void Text_is_the_same_in_every_culture()
    {
        Graph graph = Pipeline.Lower(new RandomNetwork(1).Graph, new LoweringOptions(new LearningOptions())).Training!;
        string text = graph.ToString();
        CultureInfo.CurrentCulture = Cultures.Awkward;
        Assert.Equal(text, GraphParser.Parse(text).ToString());
    }

    [Fact]
    public void Any_text_can_be_a_name()
    {
        const string Name = "a \"b\"\n\\ %c # é 😀";
        var builder = new GraphBuilder(Name, 2);
        Node input = builder.Input(new TensorType(new Shape(2), Kind.Dense, Extent.Varying));
        Graph graph = GraphParser.Parse(builder.Build(builder.Dense(Name, input, 2)).ToString());
        Assert.Equal((Name, Name), (graph.Name, graph.Output));
    }

    [Fact]
    public void A_byte_order_mark_and_Windows_line_ends_change_nothing() =>
        Assert.Equal(GraphParser.Parse(Sound).ToString(), GraphParser.Parse("\uFEFF" + Sound.ReplaceLineEndings("\r\n")).ToString());

    [Theory]
    [InlineData("snn 1", "snn 2", "SNN0002", "version 2")]
    [InlineData("= dense %x", "= dence %x", "SNN0001", "(6,7)")]
    [InlineData("spread 0.5", "spred 0.5", "SNN0001", "spred")]
    [InlineData("[2, 4]", "[2, 5]", "SNN0003", "gets 4 inputs")]
    [InlineData("dense [2] varying", "spikes [2] varying", "SNN0004", "declared as spikes")]
    [InlineData("dense %x, %w", "dense %y, %w", "SNN0004", "never defined")]
    [InlineData("dense %x, %w", "dense %out, %w", "SNN0004", "before it is defined")]
    [InlineData("0.5 * u + i", "0.5 * u + s", "SNN0005", "reads s")]
    [InlineData("reset u =", "reset v =", "SNN0005", "not one of its states")]
    [InlineData("steps 3", "steps 0", "SNN0006", "time steps")]
    [InlineData("spikes [4]", "spikes [100000, 100000]", "SNN0006", "size")]
    [InlineData("[2] varying\n", "[2] varying buffer 0\n", "SNN0004", "overwrites fc")]
    public void A_fault_gets_its_diagnostic(string sound, string faulty, string id, string words)
    {
        var fault = Assert.Throws<CompileException>(() => GraphParser.Parse(Sound.Replace(sound, faulty, StringComparison.Ordinal)));
        Assert.Equal(id, fault.Id);
        Assert.Contains(words, fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("", " + 1")]
    public void Deep_nesting_is_refused_before_it_overflows_the_stack(string open, string close)
    {
        string deep = $"{string.Concat(Enumerable.Repeat(open, 100_000))}u{string.Concat(Enumerable.Repeat(close, 100_000))}";
        string text = Sound.Replace("0.5 * u", deep, StringComparison.Ordinal);
        Assert.Equal("SNN0006", Assert.Throws<CompileException>(() => GraphParser.Parse(text)).Id);
    }
}
