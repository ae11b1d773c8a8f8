namespace SnnCompiler.Compiler;

/// <summary>Puts a file's name on the faults that have none. The stages that find them know of no files.</summary>
internal static class Blame
{
    public static T On<T>(string file, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (CompileException fault)
        {
            throw new CompileException([.. fault.Diagnostics.Select(diagnostic => diagnostic.In(file))]);
        }
    }

    public static void On(string file, Action work) => On(file, () =>
    {
        work();
        return true;
    });
}
