using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>The dense matrix product, for layers whose input is not sparse. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class Products
{
    // The number of rows that are computed together.
    private const int RowBlock = 6;

    // A tile's part of the right matrix then fills two thirds of a 48 KB first-level cache.
    private const int DepthBlock = 128;

    /// <summary>
    /// c[r, ..] = start[r, ..] + the sum over k of a[rows[r] + depths[k]] * b[k, ..], for a multiple of 16 columns. Tables of offsets
    /// make the left matrix any strided view: a batch, its transpose, or the patches of a convolution.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        Cursor<float> a, Cursor<nint> rows, int rowCount, Cursor<nint> depths, int depth,
        Cursor<float> b, nint bRow, Cursor<float> start, nint startRow, Cursor<float> c, nint cRow, int columns)
    {
        int lanes = WideLanes.IsSupported ? Wide.Count : Portable.Count;
        for (int column = 0, vectors; column < columns; column += vectors * lanes)
        {
            vectors = WideLanes.IsSupported ? Math.Min(4, (columns - column) / lanes) : 2;
            var tile = new Tile { A = a.Address, BRow = bRow, CRow = cRow };
            for (int k = 0; k == 0 || k < depth; k += DepthBlock)
            {
                tile.Depths = depths.Address + k;
                tile.Depth = Math.Min(DepthBlock, depth - k);
                tile.B = b.Address + (k * bRow) + column;
                tile.StartRow = k == 0 ? startRow : cRow;
                for (int row = 0; row < rowCount; row += RowBlock)
                {
                    tile.Rows = rows.Address + row;
                    tile.RowCount = Math.Min(RowBlock, rowCount - row);
                    tile.C = c.Address + (row * cRow) + column;
                    tile.Start = k == 0 ? start.Address + (row * startRow) + column : tile.C;

                    // The first blocks of rows each fetch one line in every row of the next part of b.
                    tile.Ahead = row < vectors * RowBlock && k + DepthBlock < depth ? (DepthBlock * bRow) + (row / RowBlock * 16) : 0;
                    tile.Run(vectors);
                }
            }
        }
    }

    /// <summary>target[j, i] = source[i, j] for the rows i from <paramref name="first"/> to before <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(
        Cursor<float> source, nint sourceRow, int first, int end, int columns, Cursor<float> target, nint targetRow)
    {
        for (int block = first; block < end; block += 16)
        {
            int count = Math.Min(16, end - block);
            for (int j = 0; j < columns; j++)
            {
                float* from = source.Address + (block * sourceRow) + j, to = target.Address + (j * targetRow) + block;
                for (int i = 0; i < count; i++, from += sourceRow)
                    to[i] = *from;
            }
        }
    }

    /// <summary>total = start + factor * the sum of a matrix's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumRows(
        Cursor<float> matrix, nint pitch, int rows, int columns, float factor, Cursor<float> start, Cursor<float> total)
    {
        total.Take(columns).Clear();
        for (nint row = 0; row < rows; row++, matrix += pitch)
        {
            Moves.Prefetch(matrix + (8 * pitch), 1, pitch, columns);
            for (nint i = 0; i < columns; i += Portable.Count)
                Portable.Store(Portable.Load(total.Address + i) + Portable.Load(matrix.Address + i), total.Address + i);
        }

        for (nint i = 0; i < columns; i += Portable.Count)
            Portable.Store(Portable.Load(start.Address + i) + (Portable.Load(total.Address + i) * factor), total.Address + i);
    }

    /// <summary>Adds up the workers' partial sums, always in the same order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sum(PerWorker<float> parts, int workers, nint offset, int count, Cursor<float> total)
    {
        for (int i = 0; i < count; i += Portable.Count)
        {
            Vector<float> sum = Portable.Load(parts[0].Address + offset + i);
            for (int worker = 1; worker < workers; worker++)
                sum += Portable.Load(parts[worker].Address + offset + i);
            Portable.Store(sum, total.Address + i);
        }
    }

    private interface ICount
    {
        static abstract int Value { get; }
    }

    private readonly struct One : ICount { public static int Value => 1; }

    private readonly struct Two : ICount { public static int Value => 2; }

    private readonly struct Three : ICount { public static int Value => 3; }

    private readonly struct Four : ICount { public static int Value => 4; }

    private readonly struct Six : ICount { public static int Value => 6; }

    /// <summary>Up to 6 rows by 4 vectors of the result, in registers. Counts are types, so that the JIT drops what is unused.</summary>
    private struct Tile
    {
        public float* A, B, Start, C;
        public nint* Rows, Depths;
        public nint BRow, StartRow, CRow, Ahead;
        public int RowCount, Depth;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Run(int vectors)
        {
            if (!WideLanes.IsSupported)
                Run<Portable, Vector<float>, Two>();
            else if (vectors == 4)
                Run<Wide, Vector512<float>, Four>();
            else if (vectors == 3)
                Run<Wide, Vector512<float>, Three>();
            else if (vectors == 2)
                Run<Wide, Vector512<float>, Two>();
            else
                Run<Wide, Vector512<float>, One>();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Load<TOps, T, TVectors>(float* source, ref T v0, ref T v1, ref T v2, ref T v3)
            where TOps : IVectorOps<T>
            where TVectors : ICount
        {
            v0 = TOps.Load(source);
            if (TVectors.Value > 1)
                v1 = TOps.Load(source + TOps.Count);
            if (TVectors.Value > 2)
                v2 = TOps.Load(source + (2 * TOps.Count));
            if (TVectors.Value > 3)
                v3 = TOps.Load(source + (3 * TOps.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store<TOps, T, TVectors>(float* target, T v0, T v1, T v2, T v3)
            where TOps : IVectorOps<T>
            where TVectors : ICount
        {
            TOps.Store(v0, target);
            if (TVectors.Value > 1)
                TOps.Store(v1, target + TOps.Count);
            if (TVectors.Value > 2)
                TOps.Store(v2, target + (2 * TOps.Count));
            if (TVectors.Value > 3)
                TOps.Store(v3, target + (3 * TOps.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Add<TOps, T, TVectors>(float* factor, T b0, T b1, T b2, T b3, ref T v0, ref T v1, ref T v2, ref T v3)
            where TOps : IVectorOps<T>
            where TVectors : ICount
        {
            T x = TOps.Splat(factor);
            v0 = TOps.MultiplyAdd(x, b0, v0);
            if (TVectors.Value > 1)
                v1 = TOps.MultiplyAdd(x, b1, v1);
            if (TVectors.Value > 2)
                v2 = TOps.MultiplyAdd(x, b2, v2);
            if (TVectors.Value > 3)
                v3 = TOps.MultiplyAdd(x, b3, v3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Run<TOps, T, TVectors>()
            where TOps : IVectorOps<T>
            where T : unmanaged
            where TVectors : ICount
        {
            if (RowCount > 2)
                Run<TOps, T, TVectors, Six>();
            else
                Run<TOps, T, TVectors, Two>();
        }

        // Rows past the last repeat it, which computes and stores the same values again.
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private readonly void Run<TOps, T, TVectors, TRows>()
            where TOps : IVectorOps<T>
            where T : unmanaged
            where TVectors : ICount
            where TRows : ICount
        {
            T b0 = default, b1 = default, b2 = default, b3 = default;
            T p0 = default, p1 = default, p2 = default, p3 = default, q0 = default, q1 = default, q2 = default, q3 = default;
            T r0 = default, r1 = default, r2 = default, r3 = default, s0 = default, s1 = default, s2 = default, s3 = default;
            T t0 = default, t1 = default, t2 = default, t3 = default, u0 = default, u1 = default, u2 = default, u3 = default;
            float* p = A + Rows[0], q = A + Rows[Row(1)], r = A + Rows[Row(2)];
            float* s = A + Rows[Row(3)], t = A + Rows[Row(4)], u = A + Rows[Row(5)], b = B;
            Load<TOps, T, TVectors>(Start, ref p0, ref p1, ref p2, ref p3);
            Load<TOps, T, TVectors>(Start + (Row(1) * StartRow), ref q0, ref q1, ref q2, ref q3);
            if (TRows.Value > 2)
            {
                Load<TOps, T, TVectors>(Start + (Row(2) * StartRow), ref r0, ref r1, ref r2, ref r3);
                Load<TOps, T, TVectors>(Start + (Row(3) * StartRow), ref s0, ref s1, ref s2, ref s3);
                Load<TOps, T, TVectors>(Start + (Row(4) * StartRow), ref t0, ref t1, ref t2, ref t3);
                Load<TOps, T, TVectors>(Start + (Row(5) * StartRow), ref u0, ref u1, ref u2, ref u3);
            }

            nint stride = BRow, ahead = Ahead;
            for (nint* depth = Depths, end = depth + Depth; depth < end; depth++, b += stride)
            {
                nint k = *depth;
                Load<TOps, T, TVectors>(b, ref b0, ref b1, ref b2, ref b3);
                if (Sse.IsSupported)
                    Sse.Prefetch1(b + ahead);
                Add<TOps, T, TVectors>(p + k, b0, b1, b2, b3, ref p0, ref p1, ref p2, ref p3);
                Add<TOps, T, TVectors>(q + k, b0, b1, b2, b3, ref q0, ref q1, ref q2, ref q3);
                if (TRows.Value > 2)
                {
                    Add<TOps, T, TVectors>(r + k, b0, b1, b2, b3, ref r0, ref r1, ref r2, ref r3);
                    Add<TOps, T, TVectors>(s + k, b0, b1, b2, b3, ref s0, ref s1, ref s2, ref s3);
                    Add<TOps, T, TVectors>(t + k, b0, b1, b2, b3, ref t0, ref t1, ref t2, ref t3);
                    Add<TOps, T, TVectors>(u + k, b0, b1, b2, b3, ref u0, ref u1, ref u2, ref u3);
                }
            }

            Store<TOps, T, TVectors>(C, p0, p1, p2, p3);
            Store<TOps, T, TVectors>(C + (Row(1) * CRow), q0, q1, q2, q3);
            if (TRows.Value > 2)
            {
                Store<TOps, T, TVectors>(C + (Row(2) * CRow), r0, r1, r2, r3);
                Store<TOps, T, TVectors>(C + (Row(3) * CRow), s0, s1, s2, s3);
                Store<TOps, T, TVectors>(C + (Row(4) * CRow), t0, t1, t2, t3);
                Store<TOps, T, TVectors>(C + (Row(5) * CRow), u0, u1, u2, u3);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly int Row(int row) => Math.Min(row, RowCount - 1);
    }
}
