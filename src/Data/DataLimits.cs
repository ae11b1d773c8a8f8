namespace SnnCompiler.Data;

/// <summary>Bounds far above real use, so that an absurd file fails with a message before anything is allocated.</summary>
internal static class DataLimits
{
    public const int Rank = 8;
    public const int Samples = 100_000_000;
    public const int SampleElements = 1 << 26;
    public const int Classes = 100_000;
    public const int Steps = 100_000;
    public const int HeaderBytes = 1 << 20;
    public const int RowBytes = 1 << 30;
    public const int RowCharacters = 1 << 24;
    public const int FolderDepth = 8;
    public const long ArrayBytes = 1L << 44;

    public static void Check(string? path, string what, double value, long most)
    {
        if (value > most)
        {
            throw new DataException(DataFault.OverLimit, path,
                $"{what} is {value:N0}, but at most {most:N0} is supported. Check the file, or make it smaller.");
        }
    }

    /// <summary>Refuses what must be held in memory all at once, and would take more than half of it.</summary>
    public static void CheckMemory(string path, string what, double bytes)
    {
        long available = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2, Array.MaxLength);
        if (bytes > available)
        {
            throw new DataException(DataFault.OverLimit, path,
                $"{what} needs {bytes / 1e6:N0} MB at once, but {available / 1e6:N0} MB is the most here. Split the file.");
        }
    }

    /// <summary>The number of elements of a shape, as a double so that no shape overflows it.</summary>
    public static double Product(IEnumerable<int> shape) => shape.Aggregate(1.0, (size, length) => size * length);
}
