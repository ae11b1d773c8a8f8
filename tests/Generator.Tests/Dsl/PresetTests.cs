using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Generator.Tests;

public class PresetTests
{
    public static TheoryData<string> Names => [.. Presets.All.Select(preset => preset.Name)];

    [Theory]
    [InlineData("fmnist", 4, "[1024]", 10)]
    [InlineData("nmnist", 3, "[64, 6, 6]", 10)]
    [InlineData("nmnist-mlp", 2, "[200]", 10)]
    [InlineData("vgg11", 11, "[2048]", 10)]
    [InlineData("vgg11-nofc", 9, "[512, 4, 4]", 10)]
    [InlineData("vgg11-star", 9, "[512, 3, 3]", 11)]
    [InlineData("sew-resnet14", 14 + 3, "[512, 1, 1]", 10)]
    [InlineData("ms-resnet18", 18 + 3, "[512, 1, 1]", 10)]
    [InlineData("emg", 2, "[511]", 5)]
    public void A_preset_has_the_layers_of_the_paper(string name, int linearLayers, string features, int classes)
    {
        Graph graph = Blueprint.Of(name, Rule.MpdEd).Build();
        Node last = graph.Nodes.Last(node => node.Op is Op.Linear), before = graph.OperandsOf(last).First();
        while (before.Op is Op.Reshape or Op.Dropout)
            before = graph.OperandsOf(before).First();
        Assert.Equal(linearLayers, graph.Nodes.Count(node => node.Op is Op.Linear));
        Assert.Equal((features, classes), (before.Shape.ToString(), last.Shape.Size));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_preset_lowers_under_every_rule_with_a_gradient_for_each_weight(string name)
    {
        foreach (Rule rule in Enum.GetValues<Rule>())
        {
            var blueprint = Blueprint.Of(name, rule);
            Programs programs = Pipeline.Lower(blueprint.Build(), new LoweringOptions(new LearningOptions(rule) { Loss = blueprint.Loss }));
            IEnumerable<Node> weights = programs.Source.Parameters.Where(parameter => parameter.Shape.Count > 1);
            Assert.All(weights, weight => Assert.True(programs.RateOf(weight) > 0));
        }
    }

    [Fact]
    public void A_preset_of_several_data_sets_adapts_to_the_data()
    {
        var cifar100 = new Problem(new TensorType(new Shape(3, 16, 16), Kind.Dense, Extent.Constant), 100);
        var blueprint = Blueprint.Of("VGG11", Rule.StdEd, cifar100);
        Graph graph = blueprint.Build();
        Assert.Equal((cifar100.Input, 100, 16), (graph.Input.Type, graph[graph.Output].Shape.Size, graph.TimeSteps));
        Assert.Equal(new Loss.EnhancedCount(15, 1), blueprint.Loss);
        Assert.Null(blueprint.With(layers => layers with { TimeSteps = 4 }).Loss);
        Assert.Equal(new Shape(1, 28, 28), Blueprint.Of("fmnist", Rule.StdEd, cifar100).Build().Input.Shape);
    }

    [Fact]
    public void An_unknown_name_lists_the_presets() => Assert.Contains(
        "fmnist, nmnist, ", Assert.Throws<CompileException>(() => Blueprint.Of("resnet", Rule.MpdEd)).Message, StringComparison.Ordinal);
}
