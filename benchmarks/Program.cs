using System.CommandLine;
using BenchmarkDotNet.Running;
using SnnCompiler.Benchmarks;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

Option<string> events = new("--nmnist") { Description = "A folder of N-MNIST recordings. Without it the events workload is left out." };
Option<string[]> rules = new("--rule") { Description = "A rule to try. May be repeated." };
Option<int> pairs = new("--pairs") { Description = "The number of alternating pairs.", DefaultValueFactory = _ => 3 };
Option<bool> avx2 = new("--avx2") { Description = "Hide AVX-512 from snnc, but not from the peer." };
Argument<string[]> names = new("names") { Description = "Take only these." };
Argument<string[]> filter = new("options") { Description = "Options for BenchmarkDotNet, after '--'." };
rules.AcceptOnlyFromAmong([.. Enum.GetValues<Rule>().Select(rule => Keywords.Of(rule, '-'))]);

static string[] Or(string[]? given, params IEnumerable<string> usual) => given is { Length: > 0 } ? given : [.. usual];
IEnumerable<Workload> Workloads(ParseResult call, params string[] usual) =>
    Workload.All(call.GetValue(events)).Where(workload => Or(call.GetValue(names), usual).Contains(workload.Name));

Command train = new("train", "Time the workloads in turn with the PyTorch peer.") { names, events, rules, pairs, avx2 };
train.SetAction(call => TrainingComparison.Print(
    Workloads(call, "conv", "mlp", "events"), Or(call.GetValue(rules), "mpd-ed"), call.GetValue(pairs), call.GetValue(avx2)));

Command infer = new("infer", "Time inference in turn with ONNX Runtime on the same networks.") { names, events, pairs };
infer.SetAction(call => InferenceComparison.Print(Workloads(call, "conv", "events"), call.GetValue(pairs)));

Command presets = new("presets", "Compile each preset under each rule, and overfit a small batch.") { names, rules };
presets.SetAction(call => PresetCheck.Print(
    Or(call.GetValue(names), Presets.All.Select(preset => preset.Name)),
    [.. Or(call.GetValue(rules), "mpd-ed", "std-ed").Select(rule => Keywords.Parse<Rule>(rule, '-')!.Value)]));

Command kernels = new("kernels", "Run the kernel benchmarks.") { filter };
kernels.SetAction(call => BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly)
    .Run(Or(call.GetValue(filter), "--filter", "*"), KernelBenchmarks.Settings)
    .Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0);

return new RootCommand("Benchmarks of SnnCompiler. Run them on an idle machine.") { train, infer, presets, kernels }.Parse(args).Invoke();
