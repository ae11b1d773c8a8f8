namespace SnnCompiler.Data;

/// <summary>Class folders of event recordings, as N-MNIST and DVS-CIFAR10 have.</summary>
internal static class RecordingSource
{
    public static bool Holds(string file) => Folders.Extension(file) is ".bin" or ".aedat" or ".aedat4";

    public static Source Read(string path, SampleFile[] files, DataOptions options)
    {
        Sensor sensor = Open(files[0].Path, options).Sensor;
        Binning binning = IsNMnist(files[0].Path)
            ? new(sensor, 30, TimeSpan.FromMilliseconds(300), options)
            : new(sensor, 20, TimeSpan.FromMilliseconds(1300), options);
        bool isNoted = false;
        Source source = Source.Of(
            path, files, file => (file.Split, file.Label), options,
            (kept, labels) => binning.Collect(labels, index => Cells(kept[index].Path)));
        return source with { Settings = binning.Settings };

        List<int> Cells(string file) => DataException.Guard(file, () =>
        {
            // AEDAT holds the camera's own clock, which need not have been reset for the recording.
            Recording recording = Open(file, options);
            long start = IsNMnist(file) || recording.Events.Any(item => item.Time < binning.Microseconds)
                ? 0
                : binning.EdgeBefore(recording.Events.Select(item => item.Time).DefaultIfEmpty().Min());
            if (start > 0 && !isNoted)
            {
                options.Note?.Invoke(
                    $"the clock of {Path.GetFileName(file)} does not start at 0. "
                    + "Such recordings start at their first frame with an event.");
                isNoted = true;
            }

            return binning.Cells(recording, start).ToList();
        });
    }

    private static bool IsNMnist(string file) => Folders.Extension(file) == ".bin";

    private static Recording Open(string file, DataOptions options) =>
        IsNMnist(file) ? NMnistFile.Open(file, options.Sensor) : AedatFile.Open(file, options.Sensor);
}
