using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using SnnCompiler.Backends.Cpu;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Takes a graph through the passes, the emitter and Roslyn to a class in this process. A cache hit skips all three.</summary>
internal static class GeneratedCode
{
    private const string ClassName = "Network";

    private static readonly ConcurrentDictionary<string, Type> Loaded = [];

    private static readonly Type[] Stages = [typeof(Graph), typeof(Pipeline), typeof(CpuEmitter), typeof(Engine), typeof(GeneratedCode)];

    private static readonly string CompilerVersion = string.Join(' ', Stages.Select(type => type.Module.ModuleVersionId));

    public static GeneratedEngine Create(Graph graph, EngineOptions options)
    {
        Isa isa = options.Isa ?? (WideLanes.IsSupported ? Isa.Avx512 : Isa.Portable);
        string key = FormattableString.Invariant($"{CompilerVersion} {Environment.Version} {isa.Name} {options.Lowering}\n{graph}");
        Type type = Loaded.GetOrAdd(key, _ =>
        {
            byte[] assembly = (options.Cache ?? CodeCache.Default).GetOrAdd(key, () => Compile(graph, options.Lowering, isa));
            return new BesideRuntime().LoadFromStream(new MemoryStream(assembly)).GetType(ClassName, throwOnError: true)!;
        });
        var engine = (GeneratedEngine)type.GetConstructors()[0]
            .Invoke(BindingFlags.DoNotWrapExceptions, binder: null, [options.Capacity, options.Threads], culture: null);
        if (options.WarmUp)
            WarmUp(engine, options.Learning is not null);
        return engine;
    }

    private static byte[] Compile(Graph graph, LoweringOptions lowering, Isa isa) =>
        RoslynCompiler.Compile(CpuEmitter.Emit(Pipeline.Lower(graph, lowering), new EmitOptions("", ClassName) { Isas = [isa] }));

    /// <summary>Finishes compiling, which the JIT would otherwise do kernel by kernel in the middle of the first batches.</summary>
    private static void WarmUp(GeneratedEngine engine, bool trains)
    {
        const BindingFlags All =
            BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;
        IEnumerable<MethodInfo> kernels = typeof(Engine).Assembly.GetTypes().Append(engine.GetType())
            .SelectMany(type => type.GetMethods(All))
            .Where(method => method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization))
            .Where(method => !method.ContainsGenericParameters);
        var threads = new ParallelOptions { MaxDegreeOfParallelism = engine.Workers.Count };
        Parallel.ForEach(kernels, threads, method => RuntimeHelpers.PrepareMethod(method.MethodHandle));

        // Generic routines compile only when they run.
        Batch batch = engine.NewBatch();
        batch.Resize(engine.Capacity);
        if (!trains)
        {
            engine.Infer(batch);
            return;
        }

        engine.Train(batch, new OptimizerStep(Optimizer.AdamW, 1, LearningRate: 0));
        engine.Parameters.All(Slot.Value).Clear();
        Weights.ForgetMoments(engine);
    }

    /// <summary>Each network has a context of its own, since all have the same assembly name. It shares its caller's runtime.</summary>
    private sealed class BesideRuntime : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == typeof(Engine).Assembly.GetName().Name ? typeof(Engine).Assembly : null;
    }
}
