namespace SnnCompiler.Experiments;

/// <summary>The experiments of Wei et al., "Event-Driven Learning for Spiking Neural Networks", with the figures that it reports.</summary>
internal static class Paper
{
    private const string Fashion = "fashion-mnist", NMnist = "n-mnist", DeepPerceptron = "784-128-128-128-128-10";
    private const string NotInThePaper = "The paper has no such runs.";

    public static IReadOnlyList<Experiment> Experiments(bool full) =>
    [
        new("fmnist", "Fashion-MNIST", "", BothRules(Fashion, "fmnist", "94.04", "94.05")) { Seeds = full ? 3 : 1 },
        new("fmnist-short", "Fashion-MNIST in 5 epochs", NotInThePaper, BothRules(Fashion, "fmnist --epochs 5")),
        new("nmnist", "N-MNIST", full ? "" : "Reduced: 10 epochs.",
            BothRules(NMnist, full ? "nmnist" : "nmnist --epochs 10", "99.36", "99.40")),
        Ablation("std-ed", "STD-ED", full, "vgg11",
        [
            ("spike response baseline", "--rule spike-response", "92.17"),
            ("IF", "--rule std-ed --no-aft", "92.91"),
            ("AFT-IF (STD-ED)", "--rule std-ed", "94.33"),
        ]),
        Ablation("mpd-ed", "MPD-ED", full, "vgg11-nofc",
        [
            ("AFT-LIF (MPD-ED), triangle", "--rule mpd-ed", "94.51"),
            ("LIF", "--no-aft", "lower"),
            .. "rectangle sigmoid gaussian exponential constant".Split(' ').Select(shape => (shape, $"--surrogate {shape}", "")),
            ("STBP", "--rule stbp", ""),
        ]),
        new("perceptrons", "Perceptrons on Fashion-MNIST", NotInThePaper,
        [
            .. BothRules(Fashion, "784-512-10 --epochs 10", prefix: "One hidden layer, "),
            .. BothRules(Fashion, $"{DeepPerceptron} --epochs 2", prefix: "Four, "),
            .. BothRules(Fashion, $"{DeepPerceptron} --epochs 2 --no-aft", prefix: "Four with a fixed threshold, "),
        ]),
        CostModel(full),
        new("emg", "EMG gestures, learned on the simulated chip", "Energy is counted operations times the published 1.49 pJ.",
        [
            new("MPD-ED", "emg", "emg --backend anp-i --rule mpd-ed --epochs 50", "312 nJ"),
            new("STBP", "emg", "emg --backend anp-i --rule stbp --epochs 50", "9320 nJ"),
        ])
        { Columns = [("nJ a sample", run => run.Summary.Number("energy_nj_per_sample"))] },
        Cifar("cifar-10", "94.51", "94.33", "94.84", "93.85"),
        Cifar("cifar-100", "75.33", "73.01", "77.29", "71.63"),
        new("dvs-gesture", "DVS-Gesture", "", BothRules("dvs-gesture", "vgg11-star", "97.92", "98.96")) { IsLarge = true },
        new("dvs-cifar10", "DVS-CIFAR10", "", BothRules("dvs-cifar10", "vgg11-star", "81.50", "77.30")) { IsLarge = true },
    ];

    private static Experiment Ablation(string name, string rule, bool full, string preset, (string Name, string Flags, string Paper)[] rows)
    {
        const string Reduced = "Reduced: a small network, 1 epoch of 20,000 Fashion-MNIST images. The paper has VGG-11 on CIFAR-10.";
        (string data, string network) = full ? ("cifar-10", preset) : (Fashion, "1x28x28-16C5-P2-32C5-P2-10 --epochs 1 --limit 20000");
        Method[] methods = [.. rows.Select(row => new Method(row.Name, data, $"{network} {row.Flags}", row.Paper))];
        return new(name, $"Ablation of {rule}", full ? "" : Reduced, methods);
    }

    private static Experiment CostModel(bool full)
    {
        Method Under(string rule, string paper) =>
            new(rule.ToUpperInvariant(), NMnist, $"nmnist-mlp --rule {rule} --profile{(full ? "" : " --epochs 20")}", paper);
        string note = $"{(full ? "" : "Reduced: 20 epochs. ")}Operations are those of one sample's backward pass through the last layer.";
        return new("cost", "The cost model on nmnist-mlp", note,
        [
            Under("stbp", "60,600 operations"),
            Under("mpd-ed", "5.27% spiking, 94.22% saved"),
            Under("std-ed", "0.86% spiking, 99.14% saved"),
        ])
        { Columns = Costs.Columns };
    }

    private static Method[] BothRules(string data, string network, string mpdEd = "", string stdEd = "", string prefix = "") =>
    [
        new($"{prefix}MPD-ED", data, $"{network} --rule mpd-ed", mpdEd),
        new($"{prefix}STD-ED", data, $"{network} --rule std-ed", stdEd),
    ];

    private static Experiment Cifar(string data, string vggMpdEd, string vggStdEd, string ms, string sew) => new(
        data, data.ToUpperInvariant(), "",
    [
        new("VGG-11, MPD-ED", data, "vgg11-nofc --rule mpd-ed", vggMpdEd),
        new("VGG-11, STD-ED", data, "vgg11 --rule std-ed", vggStdEd),
        new("MS-ResNet-18, MPD-ED", data, "ms-resnet18 --rule mpd-ed", ms),
        new("SEW-ResNet-14, STD-ED", data, "sew-resnet14 --rule std-ed", sew),
    ])
    { IsLarge = true };
}
