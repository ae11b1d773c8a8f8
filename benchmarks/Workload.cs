namespace SnnCompiler.Benchmarks;

/// <summary>A network that peer/dense_peer.py also has, and the run of snnc that is timed against it.</summary>
internal sealed record Workload(string Name, string Network, string Data, int Steps, int Epochs, int? Limit = null)
{
    public const int Batch = 50, Threads = 2;

    public static IEnumerable<Workload> All(string? nmnist) =>
    [
        new("conv", "1x28x28-32C5-P2-64C5-P2-1024-10", "fashion-mnist", Steps: 5, Epochs: 1, Limit: 20_000),
        new("mlp", "784-512-10", "fashion-mnist", Steps: 5, Epochs: 3),
        .. nmnist is null ? [] : new Workload[] { new("events", "2x34x34-200-10", nmnist, Steps: 30, Epochs: 40) },
    ];

    public string[] Training(string rule, string folder) =>
    [
        "train", Network, "--data", Data, "--time-steps", $"{Steps}", "--epochs", $"{Epochs}",
        .. Limit is null ? [] : new[] { "--limit", $"{Limit}" },
        "--rule", rule, "--batch", $"{Batch}", "--threads", $"{Threads}", "--overwrite", "-o", folder,
    ];
}
