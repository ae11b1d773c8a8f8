using System.CommandLine;

namespace SnnCompiler.Cli;

/// <summary>A command of the tool. Each takes a model and data, beside its own flags.</summary>
internal abstract class SnncCommand : Command
{
    protected SnncCommand(string name, string description, IEnumerable<Option> flags)
        : base(name, description)
    {
        Arguments.Add(Flags.Model);
        foreach (Option flag in (Option[])[Flags.Data, Flags.Limit, .. flags, .. Flags.Common, .. DataFlags.All])
            Options.Add(flag);
    }

    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>Whether every rank of an MPI job runs the command, and not only the first.</summary>
    public virtual bool SharesWork(Invocation call) => false;

    public abstract Results Execute(Invocation call);
}
