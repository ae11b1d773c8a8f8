using System.CommandLine;
using SnnCompiler.IR;
using SnnCompiler.Runtime;
using static System.FormattableString;

namespace SnnCompiler.Cli;

/// <summary>
/// Runs a trainer in a run's folder, for any engine: it resumes, shows progress, warns, and writes checkpoints and metrics.
/// </summary>
internal sealed class TrainingSession(Invocation call, RunFolder folder, Engine engine, Recipe recipe)
{
    // In a layer this quiet, a neuron fires for about one sample in a thousand.
    private const double DeadRate = 2e-4;

    private static readonly Switch
        Resume = new("--resume", "Go on from the folder's checkpoint, or start afresh if it has none."),
        Overwrite = new("--overwrite", "Start afresh, even if the folder holds an unfinished run.");

    private static readonly NumberFlag Interval =
        new("--checkpoint-every", 0, 1e7, "The longest time between checkpoints within an epoch. Default: 180.") { HelpName = "SECONDS" };

    private readonly HashSet<int> deadLayers = [];
    private StepMetrics step;

    public static IEnumerable<Option> Options => [Resume, Overwrite, Interval];

    public required Dataset Train { get; init; }

    public Dataset? Validation { get; init; }

    public IAugmentation? Augmentation { get; init; }

    /// <summary>What must match for a run to resume. The recipe and the data are added here.</summary>
    public required RunSettings Settings { get; init; }

    /// <summary>For an engine that keeps its weights outside its parameter store.</summary>
    public (Action BeforeSave, Action AfterRestore)? Hooks { get; init; }

    public TrainingState State { get; private set; } = new(engine.SpikeCounts.Length);

    /// <summary>The step that the run has resumed from.</summary>
    public long FirstStep { get; private set; }

    /// <summary>Locks the output folder, which must not hold an unfinished run unless a flag says what to do with it.</summary>
    public static RunFolder OpenFolder(Invocation call, string? purpose = null)
    {
        if (call.Get(Resume) == true && call.Get(Overwrite) == true)
            throw call.Wrong("--resume and --overwrite exclude each other.");
        var folder = new RunFolder(call.Folder(purpose), call.IsLeader, call.Report);
        try
        {
            if (call.Get(Resume) != true && call.Get(Overwrite) != true)
                folder.RequireNoUnfinishedRun();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Trains, and gives the figures of the training. If <see cref="Invocation.WasInterrupted"/>, there is nothing more to do.
    /// </summary>
    public Results Run()
    {
        Settings.Add(recipe).Add("the training data", Train).Add("the validation data", Validation);
        Start();
        FirstStep = State.Step;

        // Training allocates nothing, so what loading has left behind would otherwise stay for the whole run.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        using var interruption = new Interruption();
        Outcome outcome = call.Terminal.WithProgress("training", show => TrainerFor(show).Run(interruption.Token));
        if (outcome == Outcome.Diverged)
        {
            call.Report(Catalog.LossNotFinite.With(State.History.Count + 1, State.Step));
            throw Catalog.TrainingDiverged.With().In(folder.Location).ToException();
        }

        call.WasInterrupted = outcome == Outcome.Cancelled;
        if (call.WasInterrupted)
        {
            call.Report(Catalog.Interrupted.With(State.Step).In(folder.Location));
            return new Results { { "interrupted", true }, { "epochs", State.History.Count }, { "steps", State.Step } };
        }

        EpochMetrics kept = (recipe.KeepBest ? State.BestEpoch : null) ?? State.History[^1];
        return new Results
        {
            { "validation_accuracy", kept.ValidationAccuracy },
            { "train_accuracy", kept.Accuracy },
            { "loss", kept.Loss },
            { "epochs", State.History.Count },
            { "best_epoch", State.BestEpoch?.Epoch },
            { "stopped_early", recipe.Patience > 0 ? outcome == Outcome.StoppedEarly : null },
            { "resumed_at_step", FirstStep > 0 ? FirstStep : null },
            { "samples_per_second", State.SamplesPerSecond },
            { "training_seconds", State.Seconds },
            { "spike_rates", Results.Of(engine.Info.Layers.Select(layer => layer.Name).Zip(kept.SpikeRates)) },
        };
    }

    private void Start()
    {
        bool resumes = call.Get(Resume) == true;
        if (resumes && folder.Resume(engine, Settings.Entries) is { } restored)
        {
            State = restored;
            Hooks?.AfterRestore();
            call.Report(Catalog.Resuming.With(State.Step, State.History.Count, recipe.Epochs).In(folder.Location));
            WriteMetrics();
        }
        else
        {
            if (resumes)
                call.Report(Catalog.NothingToResume.With().In(folder.Location));
            folder.Clear();
        }

        // This also holds the writer back until every rank has read the checkpoint.
        float mark = State.Step % 9973;
        Span<float> marks = [mark];
        engine.Collective?.Sum(marks);
        if (marks[0] != mark * (engine.Collective?.Ranks ?? 1))
            throw Catalog.RanksDisagree.With().In(folder.Location).ToException();
    }

    private Trainer TrainerFor(ShowProgress show)
    {
        Func<string> caption = () => Invariant($"epoch {step.Epoch}/{recipe.Epochs}  loss {step.Loss:0.000}  {step.Accuracy:0.0%}");
        return new Trainer(engine, Train, recipe)
        {
            State = State,
            Validation = Validation,
            Augmentation = Augmentation,
            CheckpointInterval = TimeSpan.FromSeconds(call.Exact(Interval) ?? 180),
            OnStep = metrics =>
            {
                step = metrics;
                show((double)metrics.Step / metrics.Steps, caption);
            },
            OnEpoch = Announce,
            OnCheckpoint = state =>
            {
                Hooks?.BeforeSave();
                folder.Save(engine, state, Settings.Entries);
                WriteMetrics();
            },
        };
    }

    private void WriteMetrics() =>
        folder.Write(RunFolder.Metrics, MetricsCsv.Of(State.History, engine.Info.Layers.Select(layer => layer.Name)));

    private void Announce(EpochMetrics epoch)
    {
        string validation = epoch.ValidationAccuracy is { } accuracy ? Invariant($"  validation {accuracy:0.00%}") : "";
        string rates =
            string.Concat(epoch.SpikeRates.Take(8).Select((rate, layer) => Invariant($"{(layer == 0 ? "  spikes" : "")} {rate:0.0%}")));
        string scores = Invariant($"loss {epoch.Loss:0.0000}  train {epoch.Accuracy:0.00%}{validation}");
        call.Terminal.Status(
            Invariant($"epoch {epoch.Epoch}/{recipe.Epochs}  {scores}  {epoch.Samples / epoch.Seconds:N0} samples/s{rates}"));
        foreach ((int layer, double rate) in epoch.SpikeRates.Index())
        {
            if (rate < DeadRate && deadLayers.Add(layer))
                call.Report(Catalog.SilentLayer.With(engine.Info.Layers[layer].Name, epoch.Epoch, rate));
        }
    }
}
