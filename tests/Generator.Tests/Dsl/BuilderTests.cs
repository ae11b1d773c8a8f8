using System.Runtime.CompilerServices;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Generator.Tests;

public class BuilderTests
{
    [Fact]
    public void The_builder_and_the_notation_give_the_same_IR()
    {
        const string Text = "1x9x9-6C3-P2-21-7";
        var net = new NetworkBuilder(timeSteps: 6, Text);
        Signal scores = net.Input(1, 9, 9).Conv(6, 3).BatchNorm().Fire().MaxPool(2).Dense(21, bias: false).BatchNorm().Fire().Dense(7);
        Graph described = Blueprint.Of(Text, Rule.MpdEd).With(layers => layers with { TimeSteps = 6 }).Build();
        Assert.Equal(described.ToString(), net.Output(scores).ToString());
    }

    [Fact]
    public Task Every_layer_has_its_place_in_the_IR()
    {
        string text = Definitions.Everything().ToString();
        Assert.Equal(text, GraphParser.Parse(text).ToString());
        return Verify(text);
    }

    [Fact]
    public void A_cycle_sees_its_own_last_step()
    {
        var net = new NetworkBuilder(timeSteps: 4);
        Signal x = net.Input(1);
        Graph graph = net.Output(net.Cycle([1], previous => x + previous.Map(sum => 2 * sum))).Graph;
        Assert.Equal([1, 3, 7, 15], Interpreter.Run(new Model(graph), new Inputs(1, [1])).Output);
    }

    [Fact]
    public void A_shape_error_names_the_layer_and_the_line()
    {
        Signal x = new NetworkBuilder(timeSteps: 2).Input(3, 4, 4);
        Check("pool1 has a 5 x 5 window", () => x.MaxPool(5));
        Check("late needs an input of", () => x.Dense(3).Conv(2, 3, name: "late"));
        Check("add1 cannot add", () => (x + x.Conv(4, 3)).Fire());
        Check("map1 cannot train gain of shape [1]", () => x.Combine(x.Network.Parameter([1], name: "gain"), (a, b) => a * b));
        Assert.Equal(x.Node.Shape, x.Combine(x.Network.Parameter([1], rate: 0), (a, b) => a * b).Node.Shape);
        Check("cycle1 carries [2]", () => x.Network.Cycle([2], _ => x));

        static void Check(string words, Func<object> build, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
            Assert.StartsWith($"{file}({line}): error SNN0003: layer {words}", Fault(build), StringComparison.Ordinal);
    }

    [Fact]
    public void Signals_of_two_networks_do_not_mix() =>
        Assert.Contains("SNN1003", Fault(() => new NetworkBuilder(2).Input(3) + new NetworkBuilder(2).Input(3)), StringComparison.Ordinal);

    [Fact]
    public void A_numbered_name_steps_over_one_that_the_user_took() =>
        Assert.Equal("fc2", new NetworkBuilder(2).Input(3).Dense(3, name: "fc1").Dense(3).Node.Name);

    [Fact]
    public void A_malformed_neuron_says_what_is_wrong()
    {
        Check("calls neither Fire nor Output", n => n.State("u"));
        Check("fires on u + 1, which is not", n => n.Fire(n.State("u") + 1));
        Check("assigns to i, which is not one of its states", n => n.Update(n.Input, 0));
        Check("has an Update after its Fire", n => n.Update(n.State("u"), n.Fire(n.Input > 1)));
        Check("defines s twice", n => n.Fire(n.State("s") > 1));
        Check("the number of terms in an expression", n => n.Output(Enumerable.Range(0, 60).Aggregate(n.Input, (x, _) => x * x)));

        static void Check(string words, Action<NeuronBuilder> step) =>
            Assert.Contains(words, Fault(() => Neuron.Define("odd", step)), StringComparison.Ordinal);
    }

    private static string Fault(Func<object> build) => Assert.Throws<CompileException>(build).Message;

}
