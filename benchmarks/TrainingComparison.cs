using System.Text.Json;
using SnnCompiler.Experiments;

namespace SnnCompiler.Benchmarks;

/// <summary>Whole epochs of snnc against the peer. The two take turns, so that a busy spell of the machine slows both.</summary>
internal static class TrainingComparison
{
    public static void Print(IEnumerable<Workload> workloads, IReadOnlyList<string> rules, int pairs, bool avx2)
    {
        string folder = Directory.CreateTempSubdirectory("snnc-benchmark-").FullName;
        string peer = Path.Combine(AppContext.BaseDirectory, "peer", "run");
        Dictionary<string, string> environment = avx2 ? new() { ["DOTNET_EnableAVX512"] = "0" } : [];
        Console.WriteLine("| Workload | Rule | snnc, samples/s | Peer, samples/s | Ratio | Each pair | Test accuracy |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (Workload workload in workloads)
        {
            List<(string Rule, double Ours, double Theirs, double Accuracy)> runs = [];
            for (int pair = 0; pair < pairs; pair++)
            {
                double theirs = Tool.Run("bash", [peer, workload.Name, $"{Workload.Threads}"], isQuiet: true).Number("samples_per_second");
                foreach (string rule in rules)
                {
                    JsonElement ours = Tool.Snnc(workload.Training(rule, folder), environment, isQuiet: true);
                    runs.Add((rule, ours.Number("samples_per_second"), theirs, ours.Number("test_accuracy")));
                }
            }

            foreach (var rule in runs.GroupBy(run => run.Rule))
            {
                string speeds = $"{rule.Median(run => run.Ours):N0} | {rule.Median(run => run.Theirs):N0}";
                string each = string.Join(", ", rule.Select(run => $"{run.Ours / run.Theirs:F1}"));
                double ratio = rule.Median(run => run.Ours / run.Theirs), accuracy = 100 * rule.First().Accuracy;
                Console.WriteLine($"| {workload.Name} | {rule.Key} | {speeds} | {ratio:F1}x | {each} | {accuracy:F1}% |");
            }
        }

        Directory.Delete(folder, recursive: true);
    }
}
