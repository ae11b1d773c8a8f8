using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Cli;

/// <summary>What a command line says about chips and mappings.</summary>
internal static class ChipArguments
{
    public static ChipDescription Chip(this Invocation call) => ChipDescription.Load(call.Get(Flags.Chip));

    public static Mapping OpenMapping(this Invocation call) => Blame.On(call.Model, () =>
    {
        call.Ignore("a mapping, which holds its own", [Flags.Weights, Flags.Encoding, .. Flags.OfLayers, Flags.InputScaling]);
        Mapping mapping = MappingReader.Read(call.Model, call.Has(Flags.Chip) ? call.Chip() : null, call.Report);
        mapping = mapping with { TimeSteps = call.Get(Flags.TimeSteps) ?? mapping.TimeSteps };
        mapping.CheckSize();
        return mapping;
    });

    /// <summary>Puts the model's name on faults, and makes the remedy of a network that does not fit a command to paste.</summary>
    public static T NamingModel<T>(this Invocation call, Func<T> work)
    {
        try
        {
            return Blame.On(call.Model, work);
        }
        catch (CompileException fault) when (fault.Diagnostics is [var only] && only.Kind == Catalog.DoesNotFit)
        {
            string Given(TextFlag flag) => call.Get(flag) is { } file ? $" {flag.Name} {Quote(file)}" : "";
            string data = Quote(call.Get(Flags.Data) ?? "DATA");
            string command = $"snnc distill {Quote(call.Model)} --data {data}{Given(Flags.Weights)}{Given(Flags.Chip)}";
            string message = only.Message.Replace(ChipLimits.DistillCommand, command, StringComparison.Ordinal);
            throw (only with { Message = message }).ToException();
        }
    }

    private static string Quote(string argument) =>
        argument.All(c => char.IsLetterOrDigit(c) || "/\\.:_-".Contains(c)) ? argument : $"\"{argument}\"";
}
