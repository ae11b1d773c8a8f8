namespace SnnCompiler.Runtime;

/// <summary>Where things are kept that can be made or fetched again.</summary>
internal static class UserCache
{
    /// <summary>The folder that an environment variable names, or else <paramref name="name"/> in the user's cache.</summary>
    public static string Folder(string variable, string name)
    {
        string caches = Variable("XDG_CACHE_HOME") ?? (OperatingSystem.IsWindows()
            ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"));
        return Variable(variable) ?? Path.Combine(caches, "snnc", name);
    }

    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
