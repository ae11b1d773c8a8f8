using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Decides what the axes of an array mean, and makes a data set of it with time first and channels next.</summary>
internal sealed class SampleLayout(DataOptions options)
{
    private const string Order = "tchw";
    private const int MostColours = 4, LeastPixels = 64;

    private readonly SeriesEncoder? encoder = options.Encoder is null ? null : SeriesEncoder.Parse(options.Encoder);
    private bool hasNotedPixels;

    public Dictionary<string, string> Settings
    {
        get
        {
            Dictionary<string, string> settings = [];
            if (encoder is not null)
                settings[DataOptions.EncoderKey] = encoder.Spec;
            if (options.Divisor is { } divisor)
                settings[DataOptions.DivisorKey] = divisor.ToString(CultureInfo.InvariantCulture);
            return settings;
        }
    }

    /// <summary>
    /// Whether long rows hold only whole numbers from 0 to 255, some of them in the upper half. It stops at the first array that does not.
    /// </summary>
    public static bool LookLikePixels(IEnumerable<NdArray> arrays)
    {
        bool hasBright = false;
        foreach (NdArray array in arrays)
        {
            if (array.RowLength < LeastPixels || array.IndexOf(value => value != (byte)value) >= 0)
                return false;
            hasBright = hasBright || array.IndexOf(value => value > sbyte.MaxValue) >= 0;
        }

        return hasBright;
    }

    /// <summary><paramref name="arePixels"/> says that static samples run from 0 to 255.</summary>
    public Dataset Arrange(NdArray array, Labels labels, bool arePixels)
    {
        DataLimits.Check(array.Path, "the size of a sample", array.RowLength, DataLimits.SampleElements);
        if (array.RowLength == 0)
        {
            throw new DataException(
                DataFault.Incomplete, array.Path, $"the samples of shape {array.ShapeText} are empty. Save the array again.");
        }

        array.DemandFinite();
        array = Unflatten(array.Shape.Length == 1 ? array with { Shape = [array.Rows, 1] } : array, arePixels);
        string axes = options.Axes ?? GuessAxes(array);
        if (axes.Length != array.Shape.Length - 1 || axes.Intersect(Order).Count() != axes.Length)
        {
            string cause = $"'{axes}' does not name the axes after the first of shape {array.ShapeText}";
            throw new DataException(DataFault.BadSetting, array.Path, $"{cause}. Give --axes one of t, c, h and w for each, as in hwc.");
        }

        array = Transposition.OfRows(array, [.. Order.Select(axis => axes.IndexOf(axis)).Where(place => place >= 0)], options.MemoryBudget);
        bool hasTime = axes.Contains('t');
        int[] shape = array.Shape[(hasTime ? 2 : 1)..];
        if (!axes.Contains('c'))
            shape = [1, .. shape];
        if (hasTime)
            return Sequences(array, shape, labels);
        if (arePixels && !array.Type.IsByte && options.Divisor is null && !hasNotedPixels)
        {
            options.Note?.Invoke(
                "the data holds whole numbers from 0 to 255, which are read as pixels from 0 to 1. --divide-by 1 keeps them.");
        }

        hasNotedPixels |= arePixels;
        return new ArrayDataset(array, InputKind.Static, shape, 1, options.Divisor ?? (arePixels ? byte.MaxValue : 1), labels);
    }

    private Dataset Sequences(NdArray array, int[] shape, Labels labels)
    {
        int steps = array.Shape[1], size = array.RowLength / steps;
        if (encoder is not null)
            return encoder.Encode(size, steps, labels, options, Row);
        if (options.Divisor is not null || array.IndexOf(value => value is not (0 or 1)) >= 0)
            return new ArrayDataset(array, InputKind.Sequence, shape, steps, options.Divisor ?? 1, labels);
        return new SpikeDataset(shape, steps, labels, options, (index, raster) =>
        {
            foreach ((int place, float value) in Row(index).Index())
            {
                if (value != 0)
                    raster.Set(place / size, place % size);
            }
        });

        float[] Row(int index)
        {
            float[] values = new float[array.RowLength];
            array.Read((long)index * values.Length, values, options.Divisor ?? 1);
            return values;
        }
    }

    /// <summary>
    /// Gives flat rows the axes of the network's input. Flat pixels are one channel, so that they are standardised together.
    /// </summary>
    private NdArray Unflatten(NdArray array, bool arePixels)
    {
        if (array.Shape is not [int rows, int length] || encoder is not null)
            return array;
        if (options.Shape is [int channels, int height, int width] && (long)channels * height * width == length)
        {
            if (options.Axes is null && channels > 1 && arePixels)
            {
                string cause = $"a flat row of {length} values can hold its {channels} colours plane by plane or pixel by pixel";
                throw new DataException(DataFault.Ambiguous, array.Path, $"{cause}. Give --axes chw or --axes hwc.");
            }

            return array with { Shape = options.Axes == "hwc" ? [rows, height, width, channels] : [rows, channels, height, width] };
        }

        int side = (int)Math.Sqrt(length);
        bool isSquare = side > 1 && side * side == length;
        return options.Axes is null && arePixels && isSquare ? array with { Shape = [rows, 1, side, side] } : array;
    }

    private string GuessAxes(NdArray array)
    {
        const string Remedy = "Name those after the first with --axes, as in chw, hwc or thw";
        int[] shape = array.Shape[1..];
        double? wanted = options.Shape is null ? null : DataLimits.Product(options.Shape);
        bool fitsByStep = shape.Length > 1 && wanted != array.RowLength && wanted == array.RowLength / shape[0];
        bool hasTime = encoder is not null || shape.Length > 3 || fitsByStep;
        int[] step = hasTime ? shape[1..] : shape;
        return (hasTime ? "t" : "") + step switch
        {
            [] => "",
            [_] => "c",
            [_, _] when options.Shape is [_, _] && options.Shape.SequenceEqual(step) => "cw",
            [int w, int c] when options.Shape is [_, _] && options.Shape.SequenceEqual([c, w]) => "wc",
            [_, _] => "hw",
            [_, _, _] when options.Shape?.SequenceEqual(step) == true => "chw",
            [int h, int w, int c] when options.Shape?.SequenceEqual([c, h, w]) == true => "hwc",
            [<= MostColours, _, > MostColours] => "chw",
            [> MostColours, _, <= MostColours] => "hwc",
            _ => throw new DataException(DataFault.Ambiguous, array.Path,
                $"shape {array.ShapeText} does not show which axes are time and channels. {Remedy}."),
        };
    }
}
