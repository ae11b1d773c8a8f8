using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Collects the members of the generated class, and lays them out in files.</summary>
internal sealed class EngineSource(EmitOptions options)
{
    private readonly Identifiers names = new(options.ClassName);
    private readonly List<string> fields = [], jobs = [];
    private readonly List<Func<string>> setup = [];
    private readonly Dictionary<string, string> constants = [];
    private readonly CodeWriter programs = new();
    private readonly Dictionary<Isa, CodeWriter> kernels = options.Isas.ToDictionary(isa => isa, _ => new CodeWriter());
    private readonly Dictionary<string, string> jobMethods = [];

    /// <summary>A field that the constructor sets. The initializer may use <c>capacity</c>, and is asked for only at the end.</summary>
    public string Field(string type, string hint, Func<string> initializer)
    {
        string name = names.Member(hint);
        fields.Add($"private readonly {type} {name};");
        setup.Add(() => $"{name} = {initializer()};");
        return name;
    }

    public string Field(string type, string hint, string initializer) => Field(type, hint, () => initializer);

    /// <summary>A field with memory for each worker. Unless it <paramref name="fillsUp"/>, only what is used takes up room.</summary>
    public string PerWorker(string type, string hint, object count, bool fillsUp = false) =>
        Field($"PerWorker<{type}>", hint, $"AllocatePerWorker<{type}>({count}{(fillsUp ? ", fillsUp: true" : "")})");

    /// <summary>A field that nothing writes through, and that all who ask for the same initializer share.</summary>
    public string Constant(string type, string hint, string initializer) =>
        constants.TryGetValue(initializer, out string? name) ? name : constants[initializer] = Field(type, hint, initializer);

    /// <summary>A table of the offsets of a strided view.</summary>
    public string Offsets(string hint, IEnumerable<object> axes, IEnumerable<long> strides, long start = 0)
    {
        IEnumerable<string> signed = strides.Select(stride => stride < 0 ? $"-{-stride}" : $"{stride}");
        return Constant("Cursor<nint>", hint, $"Offsets({start}, {Code.List(axes)}, {Code.List(signed)})");
    }

    public string Variable(string type, string hint)
    {
        string name = names.Member(hint);
        fields.Add($"private {type} {name};");
        return name;
    }

    public void Setup(string statement) => setup.Add(() => statement);

    public void Program(string phase, CodeWriter body)
    {
        programs.Lines(["", Code.Optimize]);
        using (programs.Block($"protected override void Run{phase}()"))
            programs.Append(body);
    }

    /// <summary>Writes a kernel for each instruction set, and gives the field that holds the chosen one.</summary>
    public string Job(string hint, string summary, Action<CodeWriter, Isa> body)
    {
        string field = names.Member($"{hint} job"), method = jobMethods[field] = names.Member(hint, isMethod: true);
        jobs.Add(field);
        foreach (Isa isa in options.Isas)
            Write(isa, summary, $"private void {method}{isa.Name}(Worker worker)", code => body(code, isa));
        return field;
    }

    /// <summary>Writes a part of a kernel as a method of its own, where it has all the registers, and gives its name.</summary>
    public string Tile(Isa isa, string hint, string summary, string parameters, Action<CodeWriter> body, bool isStatic = false)
    {
        string method = names.Member($"{hint} {isa.Name}", isMethod: true);
        Write(isa, summary, $"private {(isStatic ? "static " : "")}void {method}({parameters})", body);
        return method;
    }

    public IReadOnlyList<SourceFile> Finish(Graph network, Action<CodeWriter> describe) =>
    [
        File("", [], main =>
        {
            main.Lines([$"// The network {Names.Quote(network.Name)}, over {network.TimeSteps} steps.",
                "// A value is [sample][step][position][channel], with channels padded to 16 by zeros; spikes take one bit each.",
                "// Weights are [input][output], so that the work for a spike is one contiguous row."]);
            using (main.Block($"internal sealed partial class {options.ClassName} : GeneratedEngine"))
                WriteMain(main, describe);
        }),
        .. options.Isas.Select(isa => File($".{isa.Name}", AliasesOf(isa), code =>
        {
            using (code.Block($"internal sealed partial class {options.ClassName}"))
            {
                using (code.Block($"private void Use{isa.Name}()"))
                    code.Lines(jobs.Select(job => $"{job} = {jobMethods[job]}{isa.Name};"));
                code.Append(kernels[isa]);
            }
        })),
    ];

    private static string[] AliasesOf(Isa isa) =>
        [$"V = global::{isa.Simd}<float>", $"Simd = global::{isa.Simd}", $"Lanes = global::SnnCompiler.Runtime.{isa.Lanes}"];

    private void WriteMain(CodeWriter main, Action<CodeWriter> describe)
    {
        main.Lines([.. fields, .. jobs.Select(job => $"private Job {job} = null!;"), ""]);
        using (main.Block($"public {options.ClassName}(int capacity, int threads) : base(Describe(), capacity, threads)"))
        {
            main.Lines(setup.Select(statement => statement()));
            if (options.Isas is [var only])
            {
                main.Line($"Use{only.Name}();");
            }
            else
            {
                main.Line("if (WideLanes.IsSupported)", $"Use{Isa.Avx512.Name}();");
                main.Line("else", $"Use{Isa.Portable.Name}();");
            }
        }

        main.Line();
        describe(main);
        main.Append(programs);
    }

    private void Write(Isa isa, string summary, string signature, Action<CodeWriter> write)
    {
        // The body may write its tiles first.
        var body = new CodeWriter();
        write(body);
        CodeWriter code = kernels[isa];
        code.Lines(["", $"// {summary}", Code.Optimize]);
        using (code.Block(signature))
            code.Append(body);
    }

    private SourceFile File(string suffix, string[] aliases, Action<CodeWriter> write)
    {
        var code = new CodeWriter();
        code.Lines(["// <auto-generated/> by SnnCompiler", "#nullable enable", ""]);
        if (options.Namespace.Length > 0)
            code.Lines([$"namespace {options.Namespace};", ""]);
        code.Lines(["using global::System;", "using global::System.Runtime.CompilerServices;", "using global::SnnCompiler.Runtime;"]);
        code.Lines([.. aliases.Select(alias => $"using {alias};"), ""]);
        write(code);
        return new SourceFile($"{options.ClassName.TrimStart('@')}{suffix}.g.cs", code.ToString());
    }
}
