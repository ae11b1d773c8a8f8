using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The cycles of a network that pass through no layer. Each is the dynamics of one population of neurons or synapses.</summary>
internal sealed class Cycles
{
    private readonly Dictionary<Term, IReadOnlySet<Term>> cycles = [];

    public Cycles(IEnumerable<Term> terms)
    {
        // The scheduler finds the cycles among IR nodes, so each term poses as one.
        Dictionary<string, Term> named = terms.Where(term => term.IsElementwise || term.IsState).ToDictionary(Name);
        Node Pose(Term term) =>
            new(Name(term), new Op.Add(), [.. term.Sources.Select(Name).Where(named.ContainsKey)], TensorType.Shared(term.Shape));
        foreach (Region region in Schedule.Regions([.. named.Values.Select(Pose)]).Where(region => region.IsCycle))
        {
            HashSet<Term> cycle = [.. region.Nodes.Select(node => named[node.Name])];
            foreach (Term term in cycle)
                cycles[term] = cycle;
        }
    }

    public IReadOnlySet<Term>? Of(Term term) => cycles.GetValueOrDefault(term);

    /// <summary>Gives up on making a neuron of a term's cycle, which then becomes maps and delays.</summary>
    public void Dissolve(Term term)
    {
        foreach (Term member in Of(term) ?? Enumerable.Empty<Term>())
            cycles.Remove(member);
    }

    private static string Name(Term term) => Numbers.Format(term.Id);
}
