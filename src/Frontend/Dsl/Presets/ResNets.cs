using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>The two residual networks, which the notation cannot say.</summary>
internal static class ResNets
{
    /// <summary>Spike-element-wise: a block adds the spikes of two layers to the spikes that it was given.</summary>
    public static Graph Sew14(string name, Problem problem, NotationOptions options)
    {
        var net = new PaperLayers(name, options);
        Node x = net.Fire(net.Conv(net.Input(problem.Input.Shape), 128, 5));
        foreach ((int channels, int stride) in Blocks((128, 2, 2), (256, 2, 2), (512, 2, 2)))
        {
            Node branch = net.Fire(net.Conv(net.Fire(net.Conv(x, channels, 3, stride)), channels, 3));
            x = net.Sum(branch, branch.Shape == x.Shape ? x : net.Fire(net.Conv(x, channels, 1, stride)));
        }

        return net.Classify(net.GlobalAverage(x), problem.Classes);
    }

    /// <summary>Membrane shortcut: a block starts with its neurons, so what it adds to is a current.</summary>
    public static Graph Ms18(string name, Problem problem, NotationOptions options)
    {
        var net = new PaperLayers(name, options);
        Node x = net.Conv(net.Input(problem.Input.Shape), 64, 3);
        foreach ((int channels, int stride) in Blocks((128, 3, 1), (256, 3, 2), (512, 2, 2)))
        {
            Node branch = net.Conv(net.Fire(net.Conv(net.Fire(x), channels, 3, stride)), channels, 3);
            x = net.Sum(branch, branch.Shape == x.Shape ? x : net.Conv(x, channels, 1, stride));
        }

        return net.Classify(net.GlobalAverage(net.Fire(x)), problem.Classes);
    }

    /// <summary>Only the first block of a stage has the stage's stride.</summary>
    private static IEnumerable<(int Channels, int Stride)> Blocks(params IEnumerable<(int Channels, int Count, int Stride)> stages) =>
        stages.SelectMany(stage => Enumerable.Range(0, stage.Count).Select(block => (stage.Channels, block == 0 ? stage.Stride : 1)));
}
