using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal static class ChipCommands
{
    public static Results Compile(Invocation call, ModelSource source, DataSplits? data) => throw new NotSupportedException();

    public static Results Eval(Invocation call) => throw new NotSupportedException();

    public static Results Run(Invocation call) => throw new NotSupportedException();

    public static Results Inspect(Invocation call) => throw new NotSupportedException();

    public static Results Train(Invocation call) => throw new NotSupportedException();

    public static Network Prepare(Invocation call, Network network, Dataset train) => throw new NotSupportedException();

    public static IReadOnlyList<Pass> Passes(Invocation call) => [];
}
