using System.Globalization;
using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>
/// The EMG gestures of Ceolini et al.: for each subject and session, an array of samples by channels and one with a label for each sample.
/// A trial is a run of one gesture. The third session is the test split.
/// </summary>
internal static partial class EmgSource
{
    private const int TrialSamples = 391, TestSession = 3;
    private const string Rest = "none";

    public static bool Holds(string file) => SignalName().IsMatch(Path.GetFileName(file));

    public static Source Read(string path, string[] files, DataOptions options)
    {
        SeriesEncoder encoder = SeriesEncoder.Parse(options.Encoder ?? SeriesEncoder.DefaultSpec);
        Source source = Source.Of(
            path,
            files.SelectMany(file => Trials(file, options with { MemoryBudget = options.MemoryBudget / files.Length })),
            trial => (trial.Session == TestSession ? Split.Test : Split.Train, trial.Gesture),
            options,
            (trials, labels) =>
            {
                int channels = trials[0].Signal.RowLength;
                if (trials.FirstOrDefault(trial => trial.Signal.RowLength != channels) is { Signal: var odd })
                {
                    throw new DataException(DataFault.BadValue, odd.Path,
                        $"the recording has {odd.RowLength} channels, but others have {channels}. Remove it.");
                }

                labels = labels with { Sessions = [.. trials.Select(trial => trial.Session)] };
                return encoder.Encode(channels, TrialSamples, labels, options, index => trials[index].Read());
            });
        return source with { Settings = new Dictionary<string, string> { [DataOptions.EncoderKey] = encoder.Spec } };
    }

    private static IEnumerable<Trial> Trials(string file, DataOptions options)
    {
        string wanted = file[..^"emg.npy".Length] + "ann.npy";
        NdArray signal = Npy.Read(file, options);
        string[] gestures = Npy.Read(Folders.Beside(file, Path.GetFileName(wanted)) ?? wanted).ToStrings();
        if (signal.Shape is not [_, > 0] || signal.Rows != gestures.Length)
        {
            throw new DataException(DataFault.Incomplete, file,
                $"the recording has shape {signal.ShapeText}, but {gestures.Length} labels. It needs one row of channels for each.");
        }

        signal.DemandFinite();
        int session = int.Parse(SignalName().Match(Path.GetFileName(file)).Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        for (int start = 0, end = 0; start < gestures.Length; start = end)
        {
            while (end < gestures.Length && gestures[end] == gestures[start])
                end++;
            if (gestures[start] != Rest)
                yield return new Trial(signal, start, Math.Min(end - start, TrialSamples), gestures[start], session);
        }
    }

    [GeneratedRegex(@"session([0-9]{1,6})_emg\.npy$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SignalName();

    private sealed record Trial(NdArray Signal, int Start, int Length, string Gesture, int Session)
    {
        public float[] Read()
        {
            float[] values = new float[Length * Signal.RowLength];
            Signal.Read((long)Start * Signal.RowLength, values);
            return values;
        }
    }
}
