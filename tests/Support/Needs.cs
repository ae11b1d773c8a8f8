namespace SnnCompiler.Tests.Support;

/// <summary>What a test needs beyond the SDK: <see cref="Corpus"/>, an absolute path, or a command on PATH.</summary>
public static class Needs
{
    public const string Corpus = "SNNC_CORPUS";
    public const string FashionMnist = "/usr/share/datasets/fashion-mnist";

    /// <summary>The path of a third-party file, which the project may not hold a copy of.</summary>
    public static string CorpusFile(string relative) => Path.Combine(Environment.GetEnvironmentVariable(Corpus) ?? "", relative);

    internal static string? SkipReason(string[] needs) =>
        needs.FirstOrDefault(need => !IsPresent(need)) is { } missing ? $"Needs {missing}." : null;

    private static bool IsPresent(string need) =>
        need == Corpus ? Directory.Exists(Environment.GetEnvironmentVariable(Corpus))
        : Path.IsPathRooted(need) ? Path.Exists(need)
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, need)));
}

/// <summary>A fact that is skipped, visibly, when something that it <see cref="Needs"/> is missing.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(params string[] needs) => Skip = Needs.SkipReason(needs);
}

/// <summary>A theory that is skipped, visibly, when something that it <see cref="Needs"/> is missing.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(params string[] needs) => Skip = Needs.SkipReason(needs);
}
