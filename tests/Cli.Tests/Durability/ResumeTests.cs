using System.Diagnostics;
using System.Globalization;
using SnnCompiler.Cli;

namespace SnnCompiler.Tests.Cli;

public sealed class ResumeTests : IDisposable
{
    private readonly Workspace space = new(samples: 600);

    private string Latest => Path.Combine(space.Run, RunFolder.Latest);

    public void Dispose() => space.Dispose();

    [FactNeeding("sh")]
    public void A_run_that_is_killed_several_times_ends_on_the_same_bits()
    {
        string[] settings = ["--epochs", "10", "--validation", "0.1", "--keep-last", "--average", "0.9", "--shift", "1", "--resume"];
        Tool.Run(space.Training([.. settings, "-o", space["unbroken"]])).Succeeded();
        var random = new Random(1);
        for (int kill = 0; kill < 3; kill++)
        {
            // With a checkpoint after every step, most kills land in the middle of one.
            using Process run = Tool.Start(space.Training([.. settings, "--checkpoint-every", "0"]));
            AwaitEpoch(run, kill + 1);
            Thread.Sleep(random.Next(20));
            run.Kill();
            run.WaitForExit();
        }

        Assert.True(Tool.Run(space.Training(settings))["resumed_at_step"] >= 3 * 54);
        Assert.Equal(File.ReadAllBytes(space["unbroken/model.safetensors"]), File.ReadAllBytes(space.Model));
        Assert.Empty(Directory.GetFiles(space.Run, "*.partial"));
    }

    [FactNeeding("sh", "env")]
    public void Ctrl_C_saves_and_no_other_run_can_take_the_folder()
    {
        string[] training = space.Training("--epochs", "100000");
        Process run = Tool.Start(training, "set -- env --default-signal=INT \"$@\"");
        AwaitEpoch(run, 1);
        Reply intruder = Tool.Run([.. training, "--resume"]);
        Process.Start("sh", ["-c", $"kill -INT {run.Id.ToString(CultureInfo.InvariantCulture)}"]).WaitForExit();
        Reply interrupted = run.Finish();

        intruder.Refused("SNN5108");
        Assert.Equal(130, interrupted.ExitCode);
        Assert.Contains("note SNN5115", interrupted.Error);
        Tool.Run(training).Refused("SNN5109", "--resume");
        Tool.Run(space.Training("--epochs", "1", "--overwrite")).Succeeded();
    }

    [FactNeeding("sh")]
    public void A_full_disk_leaves_the_last_checkpoint_usable()
    {
        byte[] model = Unfinished();
        File.Delete(Latest);

        // The limit is on the size of any file, so the runtime must not map its code through one.
        Reply full = Tool.Start(
            space.Training("--epochs", "3", "--resume"), "trap '' XFSZ; ulimit -f 8; export DOTNET_EnableWriteXorExecute=0").Finish();
        Assert.Equal(1, full.ExitCode);
        Assert.Contains("error SNN5008", full.Error);
        Assert.Equal(120, Tool.Run(space.Training("--epochs", "3", "--resume"))["resumed_at_step"]);
        Assert.Equal(model, File.ReadAllBytes(space.Model));
    }

    [Fact]
    public void A_cut_checkpoint_gives_way_to_the_one_before()
    {
        byte[] model = Unfinished();
        File.WriteAllBytes(Latest, File.ReadAllBytes(Latest)[..^100]);
        Reply reply = Tool.Run(space.Training("--epochs", "3", "--resume"));
        Assert.Equal(120, reply["resumed_at_step"]);
        Assert.Contains("warning SNN5111", reply.Error);
        Assert.Equal(model, File.ReadAllBytes(space.Model));
    }

    [Fact]
    public void Without_a_sound_checkpoint_the_run_does_not_start_over_silently()
    {
        Unfinished();
        File.WriteAllText(Latest, "");
        File.WriteAllText(Path.Combine(space.Run, RunFolder.Previous), "");
        Tool.Run(space.Training("--epochs", "3", "--resume")).Refused("SNN5112", "--overwrite");
    }

    [Fact]
    public void Resuming_with_other_settings_says_what_differs()
    {
        Unfinished();
        Reply reply = Tool.Run(space.Training("--epochs", "4", "--seed", "2", "--resume"));
        reply.Refused("SNN5110", "--epochs was 3 and is now 4; --seed was 0 and is now 2.");
        Tool.Run(space.Training("--epochs", "3", "--limit", "500", "--resume")).Refused("SNN5110", "the training data was 600 samples");
    }

    [Fact]
    public void Resuming_nothing_starts_afresh_and_a_finished_run_may_be_replaced()
    {
        Assert.Contains("note SNN5113", Tool.Run(space.Training("--epochs", "1", "--resume")).Succeeded().Error);
        Assert.Equal(2, Tool.Run(space.Training("--epochs", "2"))["epochs"]);
    }

    private static void AwaitEpoch(Process run, int epoch)
    {
        string? line;
        do
            line = run.StandardError.ReadLine();
        while (line is not null && EpochOf(line) < epoch);
        Assert.NotNull(line);

        static int EpochOf(string line) =>
            line.Split(' ', '/') is ["epoch", var done, ..] ? int.Parse(done, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>Leaves a run as if it had died just after its last checkpoint, and returns the model that it would have written.</summary>
    private byte[] Unfinished()
    {
        Tool.Run(space.Training("--epochs", "3")).Succeeded();
        byte[] model = File.ReadAllBytes(space.Model);
        File.Delete(space.Model);
        File.Delete(Path.Combine(space.Run, RunFolder.Summary));
        return model;
    }
}
