using System.Diagnostics;
using System.Globalization;

namespace SnnCompiler.Tests.Cli;

public sealed class MpiTests : IDisposable
{
    private const string Launcher = "mpirun";

    /// <summary>Two ranks that talk through shared memory, and to the launcher through the loopback interface.</summary>
    private static readonly string[] TwoLocalRanks =
    [
        "-n", "2", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "plm", "isolated", "--mca", "pml", "ob1",
        "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1",
    ];

    // 57 samples in batches of 7 leave a last batch of one, and so one rank with none.
    private readonly Workspace work = new(samples: 57);

    public void Dispose() => work.Dispose();

    [FactNeeding(Launcher)]
    public void Two_ranks_reach_the_weights_of_one_process_with_batch_norm_and_an_odd_batch()
    {
        Reply alone = Tool.Run(Training("alone", epochs: 1)).Succeeded(), shared = Launch(Training("shared", epochs: 1)).Finish();
        Assert.Equal((2, alone["test_accuracy"]), (shared["ranks"], shared["test_accuracy"]));
        Assert.Equal([24, 33], shared.Json.GetProperty("samples_by_rank").EnumerateArray().Select(count => count.GetInt32()).Order());
        Dictionary<string, float[]> expected = Weights("alone"), actual = Weights("shared");
        Assert.Contains("bn1.running_var", expected.Keys);
        Assert.All(expected, tensor => Assert.Equal(tensor.Value, actual[tensor.Key], (a, b) => Math.Abs(a - b) < 1e-5));
    }

    [FactNeeding(Launcher, "/proc/self/task")]
    public void A_killed_rank_ends_the_job_and_it_resumes_to_the_same_bits()
    {
        const int Epochs = 150;
        Launch(Training("unbroken", Epochs)).Finish().Succeeded();
        Process job = Launch(Training("broken", Epochs));
        SpinWait.SpinUntil(() => job.HasExited || File.Exists(work["broken/checkpoint.safetensors"]));
        using (var rank = Process.GetProcessById(ChildrenOf(job).Max()))
            rank.Kill();
        Assert.NotEqual(0, job.Finish().ExitCode);
        Assert.False(File.Exists(work["broken/model.safetensors"]));

        Assert.Contains("SNN5114", Launch([.. Training("broken", Epochs), "--resume"]).Finish().Succeeded().Error);
        Assert.Equal(Weights("unbroken"), Weights("broken"));
    }

    [FactNeeding(Launcher)]
    public void A_fault_is_reported_once_and_ends_every_rank()
    {
        Reply reply = Launch(["train", Workspace.Network, "--data", work["missing"]]).Finish();
        Assert.Equal(1, reply.ExitCode);
        Assert.Single(reply.Error.Split('\n'), line => line.Contains("SNN4001", StringComparison.Ordinal));
    }

    [Fact]
    public void The_library_is_needed_only_under_a_launcher()
    {
        string missing = $"export SNNC_MPI_LIBRARY='{work["libmpi.so"]}'";
        Tool.Start(["--version"], missing).Finish().Succeeded();
        Tool.Start(["--version"], missing + " OMPI_COMM_WORLD_SIZE=2").Finish().Refused("SNN4101", "libmpi.so");
    }

    private static Process Launch(string[] args) => Tool.Spawn(Launcher, [.. TwoLocalRanks, .. Tool.Command, .. args]);

    private static IEnumerable<int> ChildrenOf(Process parent) => File.ReadAllText($"/proc/{parent.Id}/task/{parent.Id}/children")
        .Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(id => int.Parse(id, CultureInfo.InvariantCulture));

    private string[] Training(string folder, int epochs) =>
    [
        "train", "1x6x6-4C3-P2-3", "--data", work.Data, "--batch", "7", "--epochs", $"{epochs}", "--optimizer", "sgd", "--lr", "0.05",
        "--threads", "1", "--json", "-o", work[folder],
    ];

    private Dictionary<string, float[]> Weights(string folder) => Workspace.Tensors(work[$"{folder}/model.safetensors"]);
}
