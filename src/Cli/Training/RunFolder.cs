using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>
/// The folder of a training run, locked for as long as the run lasts. It keeps the last two checkpoints. A run is unfinished until its
/// summary is written, which is the last thing that it does.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    public const string Model = Targets.ModelName, Metrics = "metrics.csv", Report = "report.html", Summary = "summary.json";
    public const string Latest = "checkpoint.safetensors", Previous = "checkpoint.previous.safetensors";

    private readonly FileStream? guard;
    private readonly Action<Diagnostic> report;

    /// <summary>Of the processes that share a run, only one <paramref name="writes"/>.</summary>
    public RunFolder(string path, bool writes, Action<Diagnostic> report)
    {
        (Location, this.report) = (path, report);
        if (!writes)
            return;
        Directory.CreateDirectory(path);
        try
        {
            // The system lifts this lock when the process ends, however it ends.
            guard = new FileStream(this[".lock"], FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(this[".lock"]))
        {
            throw Catalog.FolderInUse.With().In(path).ToException();
        }

        AtomicFile.Sweep(path);
    }

    public string Location { get; }

    private bool Writes => guard is not null;

    private string[] Checkpoints => [.. new[] { this[Latest], this[Previous] }.Where(File.Exists)];

    public string this[string file] => Path.Combine(Location, file);

    /// <summary>Fails if starting afresh would destroy a run.</summary>
    public void RequireNoUnfinishedRun()
    {
        if (Writes && Checkpoints.Length > 0 && !File.Exists(this[Summary]))
            throw Catalog.UnfinishedRun.With().In(Location).ToException();
    }

    /// <summary>Forgets the last run. Its model stays until a new one replaces it.</summary>
    public void Clear()
    {
        foreach (string file in Writes ? [Previous, Latest, Summary] : Array.Empty<string>())
            File.Delete(this[file]);
    }

    /// <summary>Loads the newest sound checkpoint into the engine, or gives null if there is none at all.</summary>
    public TrainingState? Resume(Engine engine, IReadOnlyDictionary<string, string> settings)
    {
        ModelFileException? damage = null;
        foreach (string path in Checkpoints)
        {
            try
            {
                TrainingState state = Restore(path, engine, settings);
                if (damage is not null)
                    report(Catalog.CheckpointSkipped.With(damage.Reason).In(damage.File));

                // Otherwise the next checkpoint would move the damaged one over the sound one.
                if (damage is not null && Writes)
                    File.Delete(damage.File);
                return state;
            }
            catch (ModelFileException fault) when (fault.Fault != FileFault.Newer)
            {
                damage ??= fault;
            }
            catch (FileNotFoundException) when (!Writes)
            {
                // The writing process has just found it damaged.
            }
        }

        return damage is null ? null : throw Catalog.NoSoundCheckpoint.With(damage.Reason).In(damage.File).ToException();
    }

    public void Save(Engine engine, TrainingState state, IReadOnlyDictionary<string, string> settings)
    {
        if (Writes)
            AtomicFile.Write(this[Latest], stream => Checkpoint.Write(stream, engine, state, settings), backup: this[Previous]);
    }

    public void Write(string file, string text)
    {
        if (Writes)
            AtomicFile.WriteAllText(this[file], text);
    }

    /// <summary>Marks the run as finished, and returns its results.</summary>
    public Results Finish(Results results)
    {
        results.Add("output", Location);
        Write(Summary, results.ToJson());
        return results;
    }

    public void Dispose() => guard?.Dispose();

    private static TrainingState Restore(string path, Engine engine, IReadOnlyDictionary<string, string> settings)
    {
        using var file = SafetensorsReader.Open(path);
        Dictionary<string, string> stored = Checkpoint.Settings(file);
        string Was(string key) => stored.GetValueOrDefault(key, "not set");
        string Is(string key) => settings.GetValueOrDefault(key, "not set");
        string[] differences = [.. settings.Keys.Union(stored.Keys)
            .Where(key => Was(key) != Is(key)).Select(key => $"{key} was {Was(key)} and is now {Is(key)}")];
        return differences.Length == 0
            ? Checkpoint.Restore(file, engine)
            : throw Catalog.SettingsDiffer.With(string.Join("; ", differences)).In(path).ToException();
    }
}
