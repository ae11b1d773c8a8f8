using System.CommandLine;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>What a command line says about chips and mappings.</summary>
internal static class ChipArguments
{
    public static ChipDescription Chip(this Invocation call) => ChipDescription.Load(call.Get(Flags.Chip));

    public static Mapping OpenMapping(this Invocation call) => ModelSource.Naming(call.Model, () =>
    {
        call.Ignore("a mapping, which holds its own", Flags.Weights, Flags.Encoding, Flags.NoAft, Flags.SpikingOutput, Flags.InputScaling);
        Mapping mapping = MappingReader.Read(call.Model, call.Has(Flags.Chip) ? call.Chip() : null, call.Report);
        mapping = mapping with { TimeSteps = call.Get(Flags.TimeSteps) ?? mapping.TimeSteps };
        mapping.CheckSize();
        return mapping;
    });

    /// <summary>Warns of each of the flags that was given.</summary>
    public static void Ignore(this Invocation call, string subject, params Option[] flags)
    {
        foreach (Option flag in flags.Where(call.Has))
            call.Report(Catalog.OptionDoesNotApply.With(flag.Name, subject));
    }

    public static void Check(this Invocation call, Dataset samples, Mapping mapping) =>
        ModelSource.Naming(call.Require(Flags.Data), () => DataFit.Check(samples, mapping.ToModel().Graph));

    /// <summary>Puts the model's name on faults, and makes the remedy of a network that does not fit a command to paste.</summary>
    public static T NamingModel<T>(this Invocation call, Func<T> work)
    {
        try
        {
            return ModelSource.Naming(call.Model, work);
        }
        catch (CompileException fault) when (fault.Diagnostics is [var only] && only.Kind == Catalog.DoesNotFit)
        {
            string chip = call.Get(Flags.Chip) is { } file ? $" --chip {Quote(file)}" : "", weights = call.Get(Flags.Weights) is { } path ? $" --weights {Quote(path)}" : "";
            string command = $"snnc distill {Quote(call.Model)} --data {Quote(call.Get(Flags.Data) ?? "DATA")}{weights}{chip}";
            throw (only with { Message = only.Message.Replace(ChipLimits.DistillCommand, command, StringComparison.Ordinal) }).ToException();
        }
    }

    private static string Quote(string argument) => argument.All(c => char.IsLetterOrDigit(c) || "/\\.:_-".Contains(c)) ? argument : $"\"{argument}\"";
}
