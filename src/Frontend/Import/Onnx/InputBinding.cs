using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Settles the sizes of a float model's input, and lays it over the network's.</summary>
/// <param name="Info">The input as the file declares it.</param>
/// <param name="Dims">Its shape, with a free batch as 1.</param>
/// <param name="Guessed">Set if free sizes were guessed, only so that the operators can be checked too.</param>
internal sealed record InputBinding(ValueInfoProto Info, int[] Dims, Diagnostic? Guessed)
{
    private const int Guess = 64, MostColours = 4;

    public int Batch => Dims.Length > 1 ? Dims[0] : 1;

    /// <summary>One sample, in the file's layout.</summary>
    public Shape Sample => new(Dims.Length > 1 ? Dims.Skip(1) : Dims);

    /// <summary>One sample as data sets give it.</summary>
    public Shape ChannelsFirst => IsChannelsLast(Sample) ? new Shape(Sample[2], Sample[0], Sample[1]) : Sample;

    public static InputBinding Of(OnnxFile file, Shape? sample)
    {
        if (file.Inputs is not [{ Type.TensorType: { } type } input])
        {
            string names = string.Join(", ", file.Inputs.Take(8).Select(other => $"'{other.Name}'"));
            throw Catalog.BadOnnxInterface.With(
                $"must take one tensor, but takes [{names}]", "Export it with the data as its only input").ToException();
        }

        int[] declared = [.. type.Shape?.Dim.Select(length => Math.Max(0, int.CreateSaturating(length.DimValue))) ?? []];
        if (declared.Length == 0)
            declared = [0, .. sample?.Select(_ => 0) ?? [0]];
        if (declared is [0, _, ..])
            declared[0] = 1;
        int[] given = sample switch
        {
            null => [],
            _ when declared.Length == 2 => [sample.Size],
            [int c, int h, int w] when IsChannelsLast(declared[1..]) => [h, w, c],
            _ => [.. sample],
        };

        bool isSettled = given.Length == declared.Length - 1;
        int[] dims = [.. declared.Select((length, axis) => length > 0 ? length : isSettled && axis > 0 ? given[axis - 1] : Guess)];
        Diagnostic free = Catalog.BadOnnxInterface.With(
            $"leaves the size of its input '{input.Name}' free", "Export it with fixed sizes (the batch may stay free), or give --data");
        return new InputBinding(input, dims, !isSettled && declared.Contains(0) ? free : null);
    }

    /// <summary>
    /// Adds the network's input: in the file's layout, or in that of colour images if <paramref name="data"/> is their shape.
    /// </summary>
    public View AddTo(GraphBuilder builder, Shape? data)
    {
        bool takesImages = data is [> 1, _, _] && data.Size == Sample.Size;
        Node input = builder.Input(new TensorType(takesImages ? data! : Sample, Kind.Dense, Extent.Constant));
        return input.Shape != Sample && input.Shape == ChannelsFirst
            ? View.Of(input, [Batch, .. input.Shape]).Transposed([0, 2, 3, 1])!
            : View.Of(input, Dims);
    }

    /// <summary>A free length is 0.</summary>
    private static bool IsChannelsLast(IReadOnlyList<int> sample) => sample is [0 or > MostColours, _, > 0 and <= MostColours];
}
