using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Walks a lowered graph, and has each of its kernels written.</summary>
internal sealed class ProgramEmitter(Program program, ISet<string> selfUpdating)
{
    private readonly Graph graph = program.Graph;
    private readonly CodeWriter main = program.Main;

    public void Emit()
    {
        main.Lines([$"Muster({Workload.Estimate(graph)});", ""]);
        List<Node> straight = [];
        foreach (Region region in Schedule.Regions(graph.Nodes))
        {
            if (!region.IsCycle)
            {
                straight.AddRange(region.Nodes);
                continue;
            }

            Kernels(straight);
            straight.Clear();
            program.InCycle = true;
            string steps = region.IsReversed
                ? $"for (CycleStep = {graph.TimeSteps - 1}; CycleStep >= 0; CycleStep--)"
                : $"for (CycleStep = 0; CycleStep < {graph.TimeSteps}; CycleStep++)";
            using (main.Block(steps))
                Kernels(region.Nodes);
            main.Line();
            program.InCycle = false;
        }

        Kernels(straight);
        Bind();
        program.Source.Program(program.Phase, main);
    }

    private void Kernels(IEnumerable<Node> nodes)
    {
        IEnumerable<Node> computed = nodes.Where(node => node.Op is not Op.Parameter && !program.IsAlias(node));
        foreach (IGrouping<int?, Node> group in computed.GroupBy(node => node.Kernel))
        {
            List<Node> kernel = [.. group];
            main.Line($"// {string.Join(", ", kernel.Select(node => Names.Value(node.Name)))}");
            string? multiplyAdds = Kernel(kernel);
            string label = kernel.Any(node => node.Type.Extent != Extent.Shared || node.Op is Op.WeightGrad or Op.SumChannels)
                ? string.Join(" + ", kernel.Where(graph.IsStored).Select(node => node.Name)) : "per-channel arithmetic";
            main.Lines([$"Lap({Names.Quote(label)}{(multiplyAdds is null ? "" : $", {multiplyAdds}")});", ""]);
        }
    }

    /// <summary>Writes a kernel, and gives the count of its multiply-adds if it is a weighted sum.</summary>
    private string? Kernel(List<Node> kernel)
    {
        Node node = kernel[0];
        switch (node.Op)
        {
            case Op.Linear:
                return LinearKernels.Forward(program, node);
            case Op.InputGrad or Op.WeightGrad:
                return LinearKernels.Backward(program, kernel, selfUpdating);
            case var _ when graph.LoopOf(node) is not null:
                new ElementwiseKernel(program, kernel).Emit();
                break;
            case Op.Pool or Op.PoolGrad:
                new PoolKernel(program, node).Emit();
                break;
            case Op.LossGrad or Op.SilentLabel:
                LossKernel.Emit(program, node);
                break;
            case Op.BatchSize:
                main.Line($"{program[node.Name].Field}[0] = Batch.Total;");
                break;
            case Op.AllReduce:
                main.Line($"AllReduce({program[node.Operands[0]].Field}, {program[node.Name].Field}, {program[node.Name].Row});");
                break;
            default:
                MoveKernel.Emit(program, node);
                break;
        }

        return null;
    }

    /// <summary>Hands the program's results to the runtime.</summary>
    private void Bind()
    {
        void Copy(Value from, string to, string count) => main.Line($"{from.Field}.Take({count}).CopyTo({to}.Take({count}));");

        foreach (Binding gradient in graph.Gradients.Where(bound => program[bound.Value].Field != program.Memory.Gradient(bound.Key)))
            Copy(program[gradient.Value], program.Memory.Gradient(gradient.Key), $"{program[gradient.Value].Row}");
        foreach (Binding update in graph.Updates)
            Copy(program[update.Value], program.Memory.Parameter(update.Key), $"{program[update.Value].Row}");
        foreach (Node delay in graph.Nodes.Where(node => program.IsStreaming && node.Op is Op.Delay))
            Copy(program[delay.Operands[0]], program.Carry(delay).Field, $"Batch.Count * {program.Carry(delay).Row}");
        for (int layer = 0; layer < graph.Counters.Count; layer++)
        {
            Value spikes = program[graph.Counters[layer].Value];
            main.Line($"CountSpikes({layer}, {spikes.Field}, Batch.Count * {spikes.PerSample}L);");
        }

        main.Line("Lap(\"counting spikes\");");

        int index = 0;
        foreach (Value probe in Programs.ProbesOf(graph).Select(probe => program[probe.Value]))
        {
            string offsets = program.Source.Offsets("probe offsets", probe.Layout.Axes.Cast<object>(), probe.Layout.Strides);
            string rows = $"{probe.Field}.As<float>(), {Code.Bool(probe.IsBits)}, {probe.Row * (probe.IsBits ? 64 : 1)}";
            program.Source.Setup($"Expose(Phase.{program.Phase}, {index++}, {rows}, {offsets});");
        }
    }
}
