using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>
/// DVS-Gesture as the Tonic library gives it out, already cut into trials: ibmGestureTrain/user01_led/3.npy has class 3, and one row of
/// x, y, polarity and milliseconds for each event.
/// </summary>
internal static partial class CutGestureSource
{
    public static bool Holds(string file) => TrialPath().IsMatch(file);

    public static Source Read(string path, SampleFile[] files, DataOptions options)
    {
        Binning binning = GestureSource.BinningFor(Sensor.Dvs128, options);
        Source source = Source.Of(
            path,
            files.OrderBy(file => file.Path, StringComparer.Ordinal),
            file => (file.Split, Path.GetFileNameWithoutExtension(file.Path)),
            options,
            (kept, labels) => binning.Collect(labels, index => binning.Cells(Open(kept[index].Path))));
        return source with { Settings = binning.Settings };

        Recording Open(string file) => new(file, Sensor.Dvs128, Events(file, options));
    }

    private static IEnumerable<AddressEvent> Events(string file, DataOptions options)
    {
        NdArray array = Npy.Read(file, options);
        if (array.Shape is not [_, 4])
        {
            throw new DataException(DataFault.BadValue, file,
                $"the trial has shape {array.ShapeText}, but needs rows of x, y, polarity and time. Download the data again.");
        }

        array.DemandFinite();
        byte[] scratch = new byte[array.Type.Size];
        for (long row = 0; row < array.Rows; row++)
            yield return new((long)Math.Round(1000 * Field(row, 3)), (int)Field(row, 0), (int)Field(row, 1), (int)Field(row, 2));

        double Field(long row, int column) => array.Type.Number(array.Bytes.Read(((4 * row) + column) * scratch.Length, scratch));
    }

    [GeneratedRegex(@"[/\\]user[0-9]+_[a-z_]+[/\\][0-9]+\.npy$")]
    private static partial Regex TrialPath();
}
