namespace SnnCompiler.Data;

/// <summary>Opens data sets.</summary>
internal static class Datasets
{
    /// <summary>Opens a file or folder, whose format is detected, or else a data set by its name.</summary>
    public static DataSplits Open(string pathOrName, DataOptions? options = null) => DataException.Guard(pathOrName, () =>
    {
        options ??= new DataOptions();
        if (Path.Exists(pathOrName))
            return new DataSplits(pathOrName, Formats.Read(pathOrName, options), options);

        string names = string.Join(", ", NamedSets.All.Select(set => set.Name));
        NamedSet named = NamedSets.Find(pathOrName) ?? throw new DataException(
            DataFault.NotFound, pathOrName, $"there is no such file, folder or data set. Check the path, or choose one of {names}.");
        string folder = DataCache.FromEnvironment().Locate(named, options);
        return new DataSplits(folder, Formats.Read(folder, options with { Classes = options.Classes ?? named.Classes }), options);
    });
}
