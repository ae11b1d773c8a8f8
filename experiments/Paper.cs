namespace SnnCompiler.Experiments;

/// <summary>The experiments of Wei et al., "Event-Driven Learning for Spiking Neural Networks", with the figures that it reports.</summary>
internal static class Paper
{
    private const string Fashion = "fashion-mnist", NMnist = "n-mnist";

    public static IReadOnlyList<Experiment> Experiments(bool full)
    {
        // The paper's ablations use VGG-11 on CIFAR-10.
        (string data, string network) = full ? ("cifar-10", "vgg11") : (Fashion, "1x28x28-16C5-P2-32C5-P2-10 --epochs 1 --limit 20000");
        string reduced = full ? "" : "Reduced: a small network, 1 epoch of 20,000 Fashion-MNIST images. The paper's figures are for VGG-11 on CIFAR-10.";
        Method Ablation(string name, string arguments, string paper = "") =>
            new(name, data, $"{(full && !arguments.Contains("std-ed", StringComparison.Ordinal) && !arguments.Contains("response", StringComparison.Ordinal) ? "vgg11-nofc" : network)} {arguments}".Trim(), paper);

        return
        [
            new("fmnist", "Fashion-MNIST", "", BothRules(Fashion, "fmnist", "94.04", "94.05")) { Seeds = full ? 3 : 1 },
            new("nmnist", "N-MNIST", full ? "" : "Reduced: 10 epochs.", BothRules(NMnist, full ? "nmnist" : "nmnist --epochs 10", "99.36", "99.40")),
            new("std-ed", "Ablation of STD-ED", reduced,
            [
                Ablation("spike response baseline", "--rule spike-response", "92.17"),
                Ablation("IF", "--rule std-ed --no-aft", "92.91"),
                Ablation("AFT-IF (STD-ED)", "--rule std-ed", "94.33"),
            ]),
            new("mpd-ed", "Ablation of MPD-ED", reduced,
            [
                Ablation("AFT-LIF (MPD-ED), triangle", "", "94.51"),
                Ablation("LIF", "--no-aft", "lower"),
                .. "rectangle sigmoid gaussian exponential constant".Split(' ').Select(shape => Ablation(shape, $"--surrogate {shape}")),
                Ablation("STBP", "--rule stbp"),
            ]),
            new("cost", "The cost model on nmnist-mlp", $"{(full ? "" : "Reduced: 20 epochs. ")}Operations are those of one sample's backward pass through the last layer.",
                [.. new[] { ("stbp", "60,600 operations"), ("mpd-ed", "5.27% spiking, 94.22% saved"), ("std-ed", "0.86% spiking, 99.14% saved") }
                    .Select(row => new Method(row.Item1.ToUpperInvariant(), NMnist, $"nmnist-mlp --rule {row.Item1} --profile{(full ? "" : " --epochs 20")}", row.Item2))])
            { Columns = Costs.Columns },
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
    }

    private static Method[] BothRules(string data, string network, string mpdEd, string stdEd) =>
        [new("MPD-ED", data, $"{network} --rule mpd-ed", mpdEd), new("STD-ED", data, $"{network} --rule std-ed", stdEd)];

    private static Experiment Cifar(string data, string vggMpdEd, string vggStdEd, string msResNet, string sewResNet) => new(data, data.ToUpperInvariant(), "",
    [
        new("VGG-11, MPD-ED", data, "vgg11-nofc --rule mpd-ed", vggMpdEd),
        new("VGG-11, STD-ED", data, "vgg11 --rule std-ed", vggStdEd),
        new("MS-ResNet-18, MPD-ED", data, "ms-resnet18 --rule mpd-ed", msResNet),
        new("SEW-ResNet-14, STD-ED", data, "sew-resnet14 --rule std-ed", sewResNet),
    ])
    { IsLarge = true };
}
