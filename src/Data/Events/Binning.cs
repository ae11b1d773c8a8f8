using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// Cuts a fixed window of time into equal frames, laid out as [polarity, y, x]. A frame holds its first instant and not its last.
/// A cell is the place of an event in the whole sample, [step, ...].
/// </summary>
internal sealed class Binning
{
    private readonly DataOptions options;
    private readonly Sensor sensor;
    private readonly TimeSpan window;
    private readonly int steps, width, height, size;
    private readonly bool isPooled;
    private long inside, outside;

    public Binning(Sensor sensor, int defaultSteps, TimeSpan defaultWindow, DataOptions options)
    {
        (this.sensor, this.options, steps, window) = (sensor, options, options.Steps ?? defaultSteps, options.EventWindow ?? defaultWindow);
        Microseconds = window.Ticks / TimeSpan.TicksPerMicrosecond;
        if (Microseconds < 1 || window > TimeSpan.FromDays(1))
        {
            throw new DataException(DataFault.BadSetting, null,
                $"the event window of {window.TotalSeconds} s is not from a microsecond to a day. Give another with --event-window.");
        }

        Sensor frame = options.Shape is [2, int rows, int columns] && rows <= sensor.Height && columns <= sensor.Width
            && sensor.Polarities == 2
            ? new Sensor(columns, rows)
            : sensor;
        (width, height, isPooled) = (frame.Width, frame.Height, frame != sensor);
        if (isPooled)
            options.Note?.Invoke($"events of {sensor} pixels are pooled to the network's {frame}.");
        double cells = (double)steps * sensor.Polarities * width * height;
        DataLimits.Check(null, "the number of steps", steps, DataLimits.Steps);
        DataLimits.Check(null, "the size of a sample over all steps", cells, DataLimits.SampleElements);
        size = sensor.Polarities * width * height;
    }

    /// <summary>The length of the window.</summary>
    public long Microseconds { get; }

    public IReadOnlyDictionary<string, string> Settings => new Dictionary<string, string>
    {
        [DataOptions.WindowKey] = window.ToString("c", CultureInfo.InvariantCulture),
        [DataOptions.CountsKey] = options.CountEvents == true ? "true" : "false",
    };

    /// <summary>The last edge at or before <paramref name="time"/>, of frames that follow one another from time 0.</summary>
    public long EdgeBefore(long time) => (long)((Int128)time * steps / Microseconds * Microseconds / steps);

    /// <summary>The cells of the events that lie in the window from <paramref name="start"/> on.</summary>
    public IEnumerable<int> Cells(Recording recording, long start = 0)
    {
        foreach (AddressEvent item in recording.Events)
        {
            if (Cell(recording, item, start) is >= 0 and int cell)
                yield return cell;
        }
    }

    /// <summary>The cell of one event, or -1 if it lies outside the window.</summary>
    public int Cell(Recording recording, AddressEvent item, long start)
    {
        if (recording.Sensor != sensor)
        {
            throw new DataException(DataFault.BadValue, recording.Path,
                $"the camera has {recording.Sensor} pixels, but that of other recordings has {sensor}. Remove the recording.");
        }

        if ((uint)item.X >= sensor.Width || (uint)item.Y >= sensor.Height || (uint)item.Polarity >= sensor.Polarities)
        {
            const string Remedy = "Give the right size with --sensor, or copy the file again";
            throw Impostors.Or(new DataException(
                DataFault.BadValue, recording.Path, $"an event at ({item.X}, {item.Y}) lies outside the sensor of {sensor}. {Remedy}."));
        }

        long time = item.Time - start;
        if ((ulong)time >= (ulong)Microseconds)
        {
            outside++;
            return -1;
        }

        inside++;
        (int x, int y) = isPooled ? (item.X * width / sensor.Width, item.Y * height / sensor.Height) : (item.X, item.Y);
        return ((int)(time * steps / Microseconds) * size) + (((item.Polarity * height) + y) * width) + x;
    }

    /// <summary>Bins each sample once, in order. <paramref name="cells"/> gives a sample's cells, as often as each has an event.</summary>
    public Dataset Collect(Labels labels, Func<int, IEnumerable<int>> cells)
    {
        (inside, outside) = (0, 0);
        int[] shape = sensor is { Polarities: 1, Height: 1 } ? [width] : [sensor.Polarities, height, width];
        Dataset samples = options.CountEvents == true
            ? new CountDataset(shape, steps, labels, options, cells)
            : new SpikeDataset(shape, steps, labels, options, (index, raster) =>
            {
                foreach (int cell in cells(index))
                    raster.Set(cell / size, cell % size);
            });
        if (outside > inside)
        {
            long percent = 100 * outside / (inside + outside);
            options.Note?.Invoke($"{percent}% of the events lie outside the first {Microseconds / 1000} ms. See --event-window.");
        }

        return samples;
    }
}
