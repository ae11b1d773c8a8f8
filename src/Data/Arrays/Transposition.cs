namespace SnnCompiler.Data;

/// <summary>Reorders the axes of an array once, so that reading a sample is a plain copy ever after.</summary>
internal static class Transposition
{
    private const int BlockBytes = 1 << 24;

    /// <summary>Reorders the axes within each row: new axis i is old axis <paramref name="order"/>[i], counted after the first.</summary>
    public static NdArray OfRows(NdArray array, int[] order, long budget)
    {
        if (order.SequenceEqual(order.Order()))
            return array;
        int[] shape = array.Shape[1..];
        int size = array.Type.Size;
        DataLimits.CheckMemory(array.Path, "reordering one row", array.RowLength * (8.0 + (2 * size)));
        int[] places = [0];
        foreach (int axis in order)
        {
            int stride = (int)DataLimits.Product(shape.Skip(axis + 1));
            places = [.. places.SelectMany(start => Enumerable.Range(0, shape[axis]).Select(i => start + (i * stride)))];
        }

        var writer = new StoreWriter(budget);
        byte[] scratch = new byte[array.RowLength * size], row = new byte[scratch.Length];
        for (long r = 0; r < array.Rows; r++)
        {
            ReadOnlySpan<byte> source = array.Bytes.Read(r * scratch.Length, scratch);
            for (int i = 0; i < places.Length; i++)
                Copy(source, places[i], row, i, size);
            writer.Write(row);
        }

        return array with { Shape = [array.Rows, .. order.Select(axis => shape[axis])], Bytes = writer.Finish() };
    }

    /// <summary>Turns an array whose bytes are in column-major order into a row-major one, a block of rows at a time.</summary>
    public static NdArray FromColumnMajor(NdArray array, long budget)
    {
        if (array.Shape.Length < 2 || array.Length == 0)
            return array;
        int size = array.Type.Size, columns = array.RowLength, blockRows = Math.Clamp(BlockBytes / (columns * size), 1, array.Rows);
        DataLimits.CheckMemory(array.Path, "reordering one row", (double)columns * size);
        var writer = new StoreWriter(budget);
        byte[] block = new byte[blockRows * columns * size], scratch = new byte[blockRows * size];
        for (long first = 0; first < array.Rows; first += blockRows)
        {
            int rows = (int)Math.Min(blockRows, array.Rows - first);
            for (int column = 0; column < columns; column++)
            {
                ReadOnlySpan<byte> source = array.Bytes.Read((((long)column * array.Rows) + first) * size, scratch.AsSpan(0, rows * size));
                for (int r = 0; r < rows; r++)
                    Copy(source, r, block, (r * columns) + column, size);
            }

            writer.Write(block.AsSpan(0, rows * columns * size));
        }

        // The rows are now apart, but the axes within each are still reversed.
        NdArray apart = array with { Shape = [array.Rows, .. array.Shape.Skip(1).Reverse()], Bytes = writer.Finish() };
        return OfRows(apart, [.. Enumerable.Range(0, array.Shape.Length - 1).Reverse()], budget);
    }

    private static void Copy(ReadOnlySpan<byte> source, int from, Span<byte> target, int to, int size)
    {
        if (size == 1)
            target[to] = source[from];
        else
            source.Slice(from * size, size).CopyTo(target[(to * size)..]);
    }
}
