namespace SnnCompiler.Data;

/// <summary>Opens data sets.</summary>
internal static class Datasets
{
    /// <summary>Opens a file or folder, whose format is detected, or a data set by its name.</summary>
    public static DataSplits Open(string pathOrName, DataOptions? options = null) => DataException.Guard(pathOrName, () =>
    {
        options ??= new DataOptions();
        string path = !Path.Exists(pathOrName) && pathOrName == "fashion-mnist" ? "/usr/share/datasets/fashion-mnist" : pathOrName;
        if (!Path.Exists(path))
            throw new DataException(DataFault.NotFound, path, $"there is no such file or folder. Check the path.");

        return new DataSplits(path, Formats.Read(path, options), options);
    });
}
