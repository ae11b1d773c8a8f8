using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// Dense layers, convolutions and their gradients. Where the input has events, both an event-driven and a dense kernel are written,
/// and each batch takes the one that its spike rate makes cheaper.
/// </summary>
internal static class LinearKernels
{
    // Cycles for each vector of weights: an event kernel loads each one that it uses, and a dense kernel reuses them from registers.
    private const double DenseCost = 0.6, EventCost = 1.1;

    // Cycles to list an event for the forward pass, and to sort it and place its gradient.
    private const double ListingCost = 5, SortingCost = 6, PlacingCost = 8;

    /// <summary>Writes the layer, and gives the code of its count of multiply-adds.</summary>
    public static string Forward(Program program, Node node)
    {
        var layer = new LinearLayer(program, node, (Op.Linear)node.Op, node.Operands[0], node.Operands[1], node.Name);
        var target = new ForwardTarget(layer, node.Operands.Count > 2 ? program[node.Operands[2]].Field : program.Memory.Zeros(layer.Columns));
        EventCount? events = layer.X.Type.HasEvents ? program.Counts[(node.Operands[0], node.Operands[1])] = new EventCount(layer) : null;
        string work = Choose(layer, events, 1, ListingCost, () => new EventForward(layer, events!, target).Emit(), () => DenseProducts.Forward(layer, target));
        target.Finish();
        return work;
    }

    /// <summary>Writes the gradient of a layer's input, of its weights, or both.</summary>
    public static string Backward(Program program, IReadOnlyList<Node> kernel, ISet<string> selfUpdating)
    {
        Node node = kernel[0];
        Node? input = kernel.FirstOrDefault(n => n.Op is Op.InputGrad), weight = kernel.FirstOrDefault(n => n.Op is Op.WeightGrad);
        Op.Linear op = node.Op is Op.InputGrad grad ? grad.Of : ((Op.WeightGrad)node.Op).Of;
        var layer = new LinearLayer(program, node, op, node.Operands[2], node.Operands[1], node.Operands[0]);
        Value? inputGrad = input is null ? null : program[input.Name];
        WeightGradient? weightGrad = weight is null ? null : new WeightGradient(layer, weight, kernel);
        if (weightGrad?.Parameter is not null)
            selfUpdating.Add(node.Operands[1]);

        void Dense()
        {
            if (inputGrad is not null)
                DenseProducts.InputGrad(layer, inputGrad);
            if (weightGrad is not null)
                DenseProducts.WeightGrad(layer, weightGrad);
        }

        program.Counts.TryGetValue((node.Operands[2], node.Operands[1]), out EventCount? events);
        string work = Choose(
            layer, input?.Op is Op.InputGrad { AtEvents: false } ? null : events, kernel.Count, SortingCost + (input is null ? 0 : PlacingCost),
            () => new EventBackward(layer, events!, inputGrad, weightGrad).Emit(), Dense);
        weightGrad?.Finish();
        return work;
    }

    private static string Choose(LinearLayer layer, EventCount? events, int products, double costOfAnEvent, Action sparse, Action dense)
    {
        string work = $"(double){layer.Frames.Count} * {layer.DenseWork * products}";
        if (events is null)
        {
            dense();
            return work;
        }

        // The two gradients share their loads, so the event kernel costs little more than for one.
        double vectors = (double)layer.Vectors * layer.Window.Taps;
        double breakEven = Math.Round(DenseCost * products * vectors / ((EventCost * vectors * (products == 1 ? 1 : 1.3)) + costOfAnEvent), 2);
        string isSparse = $"{events.Rate} < {Code.Float((float)breakEven)} * SparsityBias";
        using (layer.Program.Main.Block($"if ({isSparse})"))
            sparse();
        using (layer.Program.Main.Block("else"))
            dense();
        return $"{work} * ({isSparse} ? {events.Rate} : 1)";
    }
}
