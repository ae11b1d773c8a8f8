using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>What a network is trained on: the type of a sample, and the number of classes.</summary>
internal sealed record Problem(TensorType Input, int Classes)
{
    public bool IsSequence => Input.Extent == Extent.Varying;
}

/// <summary>A network of the paper, for the problem that it was first used on.</summary>
internal sealed record Preset(string Name, string Summary, Problem Problem, Func<string, Problem, NotationOptions, Graph> Build)
{
    /// <summary>Whether it takes its input's shape and its number of classes from the data.</summary>
    public bool Adapts { get; init; }
}

/// <summary>The networks of Wei et al., "Event-Driven Learning for Spiking Neural Networks".</summary>
internal static class Presets
{
    private const string Vgg11 = "128C3-128C3-P2-256C3-256C3-256C3-P2-512C3-512C3-512C3-P2";

    private static readonly Problem Cifar = Images(3, 32), NMnist = Events(new Shape(2, 34, 34), 10);

    public static IReadOnlyList<Preset> All { get; } =
    [
        new("fmnist", "two convolutions for Fashion-MNIST", Images(1, 28), Chain("32C5-P2-64C5-P2-1024")),
        new("nmnist", "two convolutions for N-MNIST", NMnist, Chain("12C5p1-P2-64C5p0-P2")),
        new("nmnist-mlp", "the perceptron of the cost model, for N-MNIST", NMnist, Chain("200")),
        new("vgg11", "VGG-11 for CIFAR", Cifar, Chain($"{Vgg11}-2048-2048")) { Adapts = true },
        new("vgg11-nofc", "VGG-11 without hidden dense layers, for CIFAR", Cifar, Chain(Vgg11)) { Adapts = true },
        new("vgg11-star", "VGG-11 for DVS-Gesture and DVS-CIFAR10", Events(new Shape(2, 48, 48), 11),
            Chain("64C3-128C3-P2-256C3-256C3-P2-512C3-512C3-P2-512C3-512C3-P2")) { Adapts = true },
        new("sew-resnet14", "a ResNet that adds spikes, for CIFAR", Cifar, ResNets.Sew14) { Adapts = true },
        new("ms-resnet18", "a ResNet that adds currents, for CIFAR", Cifar, ResNets.Ms18) { Adapts = true },
        new("emg", "a perceptron for EMG gestures that fits ANP-I", Events(new Shape(256), 5), Chain("511")) { Adapts = true },
    ];

    public static Preset? Find(string name) =>
        All.FirstOrDefault(preset => preset.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    private static Problem Images(int channels, int side) =>
        new(new TensorType(new Shape(channels, side, side), Kind.Dense, Extent.Constant), 10);

    private static Problem Events(Shape shape, int classes) => new(new TensorType(shape, Kind.Spikes, Extent.Varying), classes);

    private static Func<string, Problem, NotationOptions, Graph> Chain(string hidden) => (name, problem, options) =>
    {
        string input = string.Join("x", problem.Input.Shape.Select(Numbers.Format));
        return Notation.Parse($"{input}-{hidden}-{Numbers.Format(problem.Classes)}", options, name);
    };
}
