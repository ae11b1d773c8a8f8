using System.Text.Json;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>The splits of a data set. Each is loaded when it is first asked for.</summary>
internal sealed class DataSplits
{
    private const double TestShare = 0.2;

    private readonly Lazy<Dataset>? train, validation;
    private readonly Lazy<Dataset> test;

    public DataSplits(string path, Source source, DataOptions options)
    {
        Lazy<Dataset>? Load(Split split) =>
            source.Splits.TryGetValue(split, out Func<Dataset>? read) ? new(() => NotEmpty(path, DataException.Guard(path, read))) : null;

        Settings = new Dictionary<string, string>(source.Settings) { [DataOptions.ClassesKey] = JsonSerializer.Serialize(source.Classes) };
        Lazy<Dataset>? scored = Load(Split.Test), whole = Load(Split.Whole);
        (train, validation) = (Load(Split.Train), Load(Split.Validation));
        if (scored is null && validation is not null)
        {
            options.Note?.Invoke("the data has no test split, so its validation split is scored.");
            (scored, validation) = (validation, null);
        }

        if (scored is not null)
            (train, test) = (train ?? whole, scored);
        else if (options.ForTraining)
        {
            (Dataset kept, Dataset held) = (train ?? whole)!.Value.HoldOut(TestShare);
            options.Note?.Invoke(
                $"the data has no test split, so {held.Count} of its {kept.Count + held.Count} samples are held out for testing.");
            (train, test) = (new(kept), new(held));
        }
        else
        {
            if (whole is null)
                options.Note?.Invoke("the data has no test split, so its training split is scored.");
            test = whole ?? train!;
        }

        if (options.ForTraining && train is null)
        {
            throw new DataException(DataFault.Incomplete, path,
                $"the data has only a test split, which is not trained on. Add a split with 'train' in its name.");
        }
    }

    /// <summary>Null only where <see cref="DataOptions.ForTraining"/> is not set.</summary>
    public Dataset? Train => train?.Value;

    public Dataset Test => test.Value;

    /// <summary>What a model must keep to read data in the same way again: see <see cref="DataOptions.WithSaved"/>.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; }

    /// <summary>The source's own validation split, or else one that is held out of the training split.</summary>
    public (Dataset Train, Dataset Validation) SplitValidation(double share)
    {
        Dataset all = Train ?? throw new InvalidOperationException("The data was not opened for training.");
        return validation is null ? all.HoldOut(share) : (all, validation.Value);
    }

    private static Dataset NotEmpty(string path, Dataset samples) =>
        samples.Count > 0 ? samples : throw new DataException(
            DataFault.Incomplete, path, $"a split of the data has no samples. Add some, or remove the split.");
}
