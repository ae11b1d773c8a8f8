using System.Globalization;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace SnnCompiler.Data;

/// <summary>
/// The HDF5 files of the Heidelberg spiking data sets: "labels", and for each sample its "spikes/times" in seconds and "spikes/units".
/// </summary>
internal static class ShdSource
{
    /// <summary>The file is opened anew for each block of samples, because the library keeps all that it has read.</summary>
    private const int BlockSamples = 128;

    private static readonly string[] Parts = ["labels", "spikes", "spikes/times", "spikes/units"];

    public static bool Holds(string file) => Folders.Extension(file) is ".h5" or ".hdf5";

    public static Source Read(string path, string[] files, DataOptions options)
    {
        Sensor sensor = (options.Sensor ?? new Sensor(700, 1)) with { Polarities = 1 };
        var binning = new Binning(sensor, 100, TimeSpan.FromMilliseconds(1400), options);
        IEnumerable<Sample> samples = files.SelectMany(file =>
        {
            Split split = Naming.SplitOf(path, file);
            return LabelsOf(file).Select((label, index) => new Sample(file, index, split, label.ToString(CultureInfo.InvariantCulture)));
        });
        Source source = Source.Of(path, samples, sample => (sample.Split, sample.Label), options, (kept, labels) =>
        {
            var ready = new Queue<IEnumerable<AddressEvent>>();
            return binning.Collect(labels, index =>
            {
                (string file, int first, _, _) = kept[index];
                if (ready.Count == 0)
                    ready = new(ReadBlock(file, first, kept.Skip(index).Take(BlockSamples).Count(sample => sample.File == file)));
                return binning.Cells(new Recording(file, sensor, ready.Dequeue()));
            });
        });
        return source with { Settings = binning.Settings };
    }

    private static double[] LabelsOf(string path) => WithFile(path, file =>
    {
        if (!Parts.All(part => file.LinkExists(part)))
        {
            throw new DataException(DataFault.UnknownFormat, path,
                $"the HDF5 file lacks labels, spikes/times or spikes/units, which SHD's layout has. Save other data as npz.");
        }

        IH5Dataset labels = file.Dataset("labels");
        ElementType type = TypeOf(path, labels.Type);
        double count = labels.Space.Dimensions.Aggregate(1.0, (size, length) => size * length);
        DataLimits.Check(path, "the number of labels", count, DataLimits.Samples / 10);
        if (labels.Space.Rank != 1 || !file.Group("spikes").Dataset("times").Space.Dimensions.SequenceEqual(labels.Space.Dimensions))
            throw DataException.Damaged(path, $"the file does not have one label for each sample");
        return Numbers(type, labels.Read<byte[]>());
    });

    private static IEnumerable<AddressEvent>[] ReadBlock(string path, int first, int count) => WithFile(path, file =>
    {
        var block = new HyperslabSelection((ulong)first, (ulong)count);
        return Ragged(path, file.Dataset("spikes/times"), block).Zip(Ragged(path, file.Dataset("spikes/units"), block), (times, units) =>
            times.Length == units.Length && times.All(double.IsFinite)
                ? times.Zip(units, (time, unit) => new AddressEvent((long)Math.Round(time * 1e6), (int)unit, 0, 0))
                : throw DataException.Damaged(path, $"a sample does not have one finite time for each spike")).ToArray();
    });

    /// <summary>Reads rows of any length as doubles. SHD's times have 16 bits, in which microseconds would overflow.</summary>
    private static double[][] Ragged(string path, IH5Dataset rows, Selection block)
    {
        ElementType type = TypeOf(path, rows.Type.VariableLength.BaseType);
        return type.Size switch { 1 => Read<byte>(), 2 => Read<ushort>(), 4 => Read<uint>(), _ => Read<ulong>() };

        double[][] Read<T>()
            where T : unmanaged => Array.ConvertAll(rows.Read<T[]?[]>(block), row => Numbers(type, MemoryMarshal.AsBytes(row.AsSpan())));
    }

    private static double[] Numbers(ElementType type, ReadOnlySpan<byte> bytes)
    {
        double[] numbers = new double[bytes.Length / type.Size];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = type.Number(bytes.Slice(i * type.Size, type.Size));
        return numbers;
    }

    private static ElementType TypeOf(string path, IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => new(ElementKind.Real, type.Size),
        (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) =>
            new(type.FixedPoint.IsSigned ? ElementKind.Signed : ElementKind.Unsigned, type.Size),
        _ => throw new DataException(
            DataFault.BadValue, path, $"the file holds {type.Class} where numbers are needed. Save it with numeric types."),
    };

    /// <summary>
    /// The end of the file according to a superblock with 64-bit addresses. The library reads past the true end as zeros.
    /// </summary>
    private static long StatedLength(byte[] head) => head switch
    {
        not [0x89, (byte)'H', ..] or { Length: < 64 } => 0,
        _ when head[8] < 2 => head[13] == 8 ? BitConverter.ToInt64(head, 40 + (4 * head[8])) : 0,
        _ => head[9] == 8 ? BitConverter.ToInt64(head, 28) : 0,
    };

    private static T WithFile<T>(string path, Func<NativeFile, T> read)
    {
        Impostors.Check(path);
        if (Folders.PlainName(path).Length != Path.GetFileName(path).Length)
            throw new DataException(DataFault.UnknownFormat, path, $"HDF5 cannot be read through gzip. Unpack the file with gunzip.");
        if (StatedLength(Folders.Head(path, 64)) is var stated && stated > new FileInfo(path).Length)
            throw DataException.Damaged(path, $"the file is shorter than the {stated:N0} bytes that its header states");
        try
        {
            using NativeFile file = H5File.OpenRead(path);
            return read(file);
        }
        catch (Exception error) when (error is not DataException)
        {
            // The library has no exception type of its own.
            throw DataException.Damaged(path, $"the file cannot be read as HDF5 ({error.Message.TrimEnd('.')})");
        }
    }

    private sealed record Sample(string File, int Index, Split Split, string Label);
}
