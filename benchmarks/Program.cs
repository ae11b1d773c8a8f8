using System.CommandLine;
using BenchmarkDotNet.Running;
using SnnCompiler.Benchmarks;

Option<string> events = new("--nmnist") { Description = "A folder of N-MNIST recordings. Without it the events workload is left out." };
Option<string[]> rules = new("--rule") { Description = "A rule to time. May be repeated.", DefaultValueFactory = _ => ["mpd-ed"] };
Option<int> pairs = new("--pairs") { Description = "The number of alternating pairs.", DefaultValueFactory = _ => 3 };
Option<bool> avx2 = new("--avx2") { Description = "Hide AVX-512 from snnc, but not from the peer." };
Argument<string[]> filter = new("options") { Description = "Options for BenchmarkDotNet, after '--'." };

Command train = new("train", "Time the workloads in turn with the PyTorch peer, and print the ratios.") { events, rules, pairs, avx2 };
Command infer = new("infer", "Time inference in turn with ONNX Runtime on the same networks.") { events, pairs };
Command presets = new("presets", "Compile each preset under each rule, and overfit a small batch.");
Command kernels = new("kernels", "Run the kernel benchmarks.") { filter };
train.SetAction(call => TrainingComparison.Print(Workload.All(call.GetValue(events)), call.GetRequiredValue(rules), call.GetValue(pairs), call.GetValue(avx2)));
infer.SetAction(call => InferenceComparison.Print(Workload.All(call.GetValue(events)).Where(workload => workload.Name != "mlp"), call.GetValue(pairs)));
presets.SetAction(_ => PresetCheck.Print());
kernels.SetAction(call => BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly)
    .Run(call.GetValue(filter) is { Length: > 0 } given ? given : ["--filter", "*"], KernelBenchmarks.Settings).Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0);
return new RootCommand("Benchmarks of SnnCompiler. Run them on an idle machine.") { train, infer, presets, kernels }.Parse(args).Invoke();
