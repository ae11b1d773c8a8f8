using SnnCompiler.Frontend.Import;

namespace SnnCompiler.Backends.Export;

/// <summary>
/// Turns the delays on a network's links into NIR's. There, the edge that closes a cycle carries the step before, wherever the
/// network has its delay. So the nodes between the two run a step early, and any delay that is left becomes a Delay node.
/// </summary>
internal static class Retiming
{
    public static void Apply(NirNetwork network, Unit input, double dt)
    {
        IReadOnlySet<NirEdge> closing = NirOrder.Of(input.Name, network.Links.Select(link => link.Edge)).Closing;
        Dictionary<Unit, int> early = network.Units.ToDictionary(unit => unit, _ => 0);
        int Left(Link link) => link.From.Delay + early[link.From.Unit] - early[link.To] - (closing.Contains(link.Edge) ? 1 : 0);

        while (network.Links.Find(link => Left(link) < 0) is { From.Unit: var unit })
        {
            if (unit == input || !unit.RestsAtZero || ++early[unit] > closing.Count)
                throw NirNetwork.Refuse(unit.Name, "it lies on a cycle whose delay cannot move to the edge that closes the cycle");
        }

        (Link Link, int Steps)[] links = [.. network.Links.Select(link => (link, Left(link)))];
        network.Links.Clear();
        HashSet<NirEdge> written = [];
        foreach ((Link link, int steps) in links)
        {
            Unit from = link.From.Unit;
            if (steps > 0)
            {
                var seconds = new Field(Enumerable.Repeat(steps * dt, from.Shape.Size).ToArray(), from.Shape);
                from = network.Add($"{link.To.Name}_delay", "Delay", from.Shape, [new(from)], ("delay", seconds));
            }
            else if (!written.Add(link.Edge))
            {
                // NIR allows only one edge between two nodes.
                from = network.Identity($"{link.To.Name}_again", from.Shape, [new(from)]);
            }

            network.Links.Add(new Link(new Source(from), link.To));
        }
    }
}
