using Microsoft.CodeAnalysis;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Generator.Tests;

public class GeneratorTests
{
    private const string Small = """[SpikingNetwork("4-2", TimeSteps = 2, InferenceOnly = true)]""";

    [Fact]
    public Task The_generated_class_explains_itself()
    {
        var project = new Project("""namespace Shop; [SpikingNetwork("12-8-3", TimeSteps = 4)] partial class Net;""");
        Assert.Empty(project.Warnings);
        return Verify($"{string.Join("\n", project.Result.GeneratedSources.Select(file => file.HintName))}\n\n{project.NetworkClass}");
    }

    [Theory]
    [InlineData("1x9x9-6C3-P2-21-7", "StdEd")]
    [InlineData("nmnist-mlp", "MpdEd")]
    public void The_attribute_and_the_notation_give_the_same_IR(string model, string rule) => Assert.Equal(
        Blueprint.Of(model, Enum.Parse<Rule>(rule)).With(layers => layers with { TimeSteps = 6, Aft = false }).Build().ToString(),
        new Project($"""
            [SpikingNetwork("{model}", TimeSteps = 6, Rule = LearningRule.{rule}, AdaptiveThreshold = false)] partial class Net;
            """).Graph);

    [Fact]
    public void A_class_may_stand_anywhere_and_have_any_name()
    {
        var project = new Project($$"""
            {{Small}} partial class Net;
            {{Small}} partial class NET { int Own => Classes; }
            class Worker; class Batch; class Vector; class Span; class Math;
            namespace One { {{Small}} partial class Net; }
            namespace @class.@int
            {
                {{Small}} sealed partial class @Event;
                partial class @Struct { {{Small}} private partial class Réseau; }
            }
            namespace Two
            {
                class System; class SnnCompiler;
                partial record struct Outer<T>
                {
                    internal partial interface IMiddle { {{Small}} partial class Net<TOwn> where TOwn : class; }
                }
            }
            #pragma warning disable CS8981
            {{Small}} partial class @void;
            """);
        Assert.Empty(project.Warnings);
        Assert.Equal(7, project.Result.GeneratedSources.Count(file => file.HintName.EndsWith(".Network.g.cs", StringComparison.Ordinal)));
    }

    [Fact]
    public void An_inference_only_class_cannot_train()
    {
        var project = new Project($$"""{{Small}} partial class Net { void Learn() => Fit(default, default, 1); }""");
        Assert.Contains("'Fit' does not exist", Assert.Single(project.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Names_from_a_model_stay_text()
    {
        var net = new NetworkBuilder(2, "\"\"\" */ </c>\n#error");
        string graph = net.Output(net.Input(3).Dense(2, name: "*/\n#error \\u0022<b>&").Fire(name: "\u2028#error")).ToString();
        var project = new Project("""[SpikingNetwork("a&<b>.snn")] partial class Net;""", Project.File("/app/a&<b>.snn", graph));
        Assert.Empty(project.Warnings);
        Assert.Equal(graph, project.Graph);
    }

    [Fact]
    public Task Each_fault_is_an_error_at_its_place() => Verify(string.Join("\n", new Project(
        """
        [SpikingNetwork("4-2")] class Whole;
        class Around { [SpikingNetwork("4-2")] partial class Inner; }
        [SpikingNetwork("4-2")] static partial class Static;
        [SpikingNetwork("4-2")] partial record Record;
        [SpikingNetwork("4-2")] partial class Derived : System.Exception;
        [SpikingNetwork("4-2")] partial class Primary(int x);
        [SpikingNetwork("4-2")] file partial class Local;
        [SpikingNetwork("4-2", Rule = (LearningRule)9)] partial class NoRule;
        [SpikingNetwork(nameof(Define))] partial class Instance { NetworkDefinition Define() => null!; }
        [SpikingNetwork("1x9x9-6Q3-7")] partial class BadNotation;
        [SpikingNetwork("4-2", TimeSteps = 0)] partial class NoSteps;
        [SpikingNetwork(null!)] partial class Null;
        [SpikingNetwork("lenet")] partial class NoPreset;
        [SpikingNetwork("missing.onnx")] partial class Missing;
        [SpikingNetwork("twin.snn")] partial class Ambiguous;
        [SpikingNetwork("a/twin.snn")] partial class Cut;
        [SpikingNetwork("b/twin.snn", Rule = LearningRule.StdEd)] partial class Leaky;
        [SpikingNetwork] partial class NoArgument;
        [SpikingNetwork(Undefined)] partial class NoConstant;
        """,
        Project.File("/app/a/twin.snn", "snn 1\nnetwork"), Project.File("/app/b/twin.snn", Definitions.Custom())).Faults));

    [Fact]
    public void An_unrelated_edit_leaves_every_step_cached()
    {
        const string Source = """
            [SpikingNetwork("4-2")] partial class First;
            [SpikingNetwork("net.snn")] partial class Second;
            [SpikingNetwork(nameof(Define))] partial class Third
            {
                static NetworkDefinition Define() { var net = new NetworkBuilder(2); return net.Output(net.Input(3).Dense(2)); }
            }
            """;
        var project = new Project(Source, Project.File("net.snn", Definitions.Custom()));
        project.Add("class Unrelated;");
        IncrementalStepRunReason[] unmodified = [IncrementalStepRunReason.Cached, IncrementalStepRunReason.Unchanged];
        Assert.All(project.Reasons("read"), reason => Assert.Contains(reason, unmodified));
        Assert.All([.. project.Reasons("list"), .. project.Reasons("resolve"), .. project.Reasons("compile")], IsCached);
        Assert.All(project.Result.TrackedOutputSteps.Values.SelectMany(Project.Reasons), IsCached);

        project.Edit($"// The classes move down a line.\n{Source}");
        Assert.Equal(3, project.Reasons("compile").Count(reason => reason == IncrementalStepRunReason.Cached));

        static void IsCached(IncrementalStepRunReason reason) => Assert.Equal(IncrementalStepRunReason.Cached, reason);
    }

    [Fact]
    public void Editing_a_model_file_regenerates_only_its_class()
    {
        AdditionalText file = Listed("4-2");
        var project = new Project("""[SpikingNetwork("4-3")] partial class Other; [SpikingNetwork("net.onnx")] partial class Net;""", file);
        project.Edit(file, Listed("4-5"));
        Assert.Equal([IncrementalStepRunReason.Cached, IncrementalStepRunReason.Modified], project.Reasons("compile"));
        Assert.Contains(
            project.Result.GeneratedSources, source => source.SourceText.ToString().Contains("and gives [5]", StringComparison.Ordinal));

        static AdditionalText Listed(string notation) => Project.File(
            $"obj/1{ListedModel.Extension}",
            new ListedModel(@"models\net.onnx", Notation.Parse(notation, new NotationOptions()).ToString()));
    }
}
