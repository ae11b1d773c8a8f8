namespace SnnCompiler.Generator.Tests;

public class SubsetTests
{
    [Theory]
    [InlineData(nameof(Definitions.Custom))]
    [InlineData(nameof(Definitions.Everything))]
    [InlineData(nameof(Definitions.Computed))]
    public void Reading_a_definition_gives_the_IR_that_running_it_gives(string method)
    {
        var project = new Project($$"""
            using System;
            {{File.ReadAllText(Repository.PathOf("tests/Generator.Tests/Dsl/Definitions.cs"))}}
            [SpikingNetwork(nameof(Define))] partial class Net { static NetworkDefinition Define => Definitions.{{method}}(); }
            """);
        Assert.Empty(project.Warnings);
        Assert.Equal(typeof(Definitions).GetMethod(method)!.Invoke(null, null)!.ToString(), project.Graph);
    }

    [Fact]
    public void A_static_field_is_the_same_object_at_every_use()
    {
        var project = new Project("""
            [SpikingNetwork(nameof(Define))]
            partial class Net
            {
                static readonly NetworkBuilder Builder = new(2);
                static readonly Signal Hidden = Builder.Input(3).Dense(4).Fire();

                static NetworkDefinition Define() => Builder.Output(Hidden.Dense(2) + Hidden.Dense(2));
            }
            """);
        var net = new NetworkBuilder(2);
        Signal hidden = net.Input(3).Dense(4).Fire();
        Assert.Empty(project.Warnings);
        Assert.Equal(net.Output(hidden.Dense(2) + hidden.Dense(2)).ToString(), project.Graph);
    }

    [Theory]
    [InlineData("x = x.Dense(System.Environment.ProcessorCount);", "SNN1105 at 'System.Environment.ProcessorCount'")]
    [InlineData("System.IO.File.Delete(\"a\");", "SNN1105 at 'System.IO.File.Delete(\"a\")'")]
    [InlineData("x = x.Dense(new System.Random().Next(5));", "SNN1105 at 'new System.Random().Next(5)'")]
    [InlineData("x = x.Dense(width);", "SNN1105 at 'width'")]
    [InlineData("width = 3;", "SNN1105 at 'width'")]
    [InlineData("try { } finally { }", "SNN1105 at 'try { } finally { }'")]
    [InlineData("long wide = x.Channels;", "SNN1105 at 'x.Channels'")]
    [InlineData("int[] a = [1]; a[0] = 2;", "SNN1105 at 'a[0]'")]
    [InlineData("x = x.Dense(Undefined);", "SNN1105 at 'x.Dense(Undefined)'")]
    [InlineData("x = x.Map(v => v * System.Random.Shared.Next());", "SNN1105 at 'System.Random.Shared.Next()'")]
    [InlineData("for (;;) { }", "SNN1106")]
    [InlineData("Signal Again(Signal y) => Again(y); x = Again(x);", "SNN1106")]
    [InlineData("Signal Again(Signal y) => net.Cycle([3], Again); x = Again(x);", "SNN1106")]
    [InlineData("x = x.Dense(1 / (x.Channels - 3));", "SNN1106 at '1 / (x.Channels - 3)'")]
    [InlineData("int[] a = [1]; x = x.Dense(a[1]);", "SNN1106 at 'a[1]'")]
    [InlineData("x = x.Concat(null!);", "SNN1106 at 'Concat'")]
    [InlineData("x = x.Dense(4).Conv(2, 3).Fire();", "SNN0003 at 'Conv': layer conv1 needs an input of")]
    [InlineData("x = x + x.Dense(4);", "SNN0003 at 'x + x.Dense(4)': layer add1 cannot add [3] and [4]")]
    [InlineData("x = x.Fire(Neuron.Define(\"n\", n => n.Update(n.Input, 1)));", "SNN0005 at 'Update'")]
    public void What_cannot_be_read_is_an_error_at_that_expression(string statement, string fault)
    {
        var project = new Project($$"""
            [SpikingNetwork(nameof(Define))]
            partial class Net
            {
                static int width = 5;

                static NetworkDefinition Define()
                {
                    var net = new NetworkBuilder(2);
                    Signal x = net.Input(3);
                    {{statement}}
                    return net.Output(x.Dense(2));
                }
            }
            """);
        Assert.StartsWith(fault, Assert.Single(project.Faults), StringComparison.Ordinal);
    }
}
