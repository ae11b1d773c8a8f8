using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// Dense layers, convolutions and their gradients. Where the input has events, both an event-driven and a dense kernel are written,
/// and each batch takes the one that its spike rate makes cheaper.
/// </summary>
internal static class LinearKernels
{
    // An event's cycles for each vector of weights, which it must load. Both gradients together share their loads.
    private const double EventCost = 1.1, BothGradientsCost = 1.43;

    // Where events are so common that they rival a dense product, a wide dense layer finds its rows in the first-level cache.
    private const double NearEventCost = 0.8;

    // Cycles for each vector of weights to add the share of a background, once for a batch.
    private const double BackgroundCost = 3;

    // Cycles to list an event for the forward pass, and to sort it and place its gradient.
    private const double ListingCost = 5, SortingCost = 6, PlacingCost = 8;

    /// <summary>Writes the layer, and gives the code of its count of multiply-adds.</summary>
    public static string Forward(Program program, Node node)
    {
        var layer = new LinearLayer(program, node, (Op.Linear)node.Op, node.Operands[0], node.Operands[1], node.Name);
        string bias = node.Operands.Count > 2 ? program[node.Operands[2]].Field : program.Memory.Zeros(layer.Columns);
        var target = new ForwardTarget(layer, bias);
        IProducts products = ProductsOf(layer);
        EventCount? events = program.Counts[(node.Operands[0], node.Operands[1])] = EventCount.Of(layer);

        void Sparse(EventCount events)
        {
            if (layer.IsDense)
                new DenseEventForward(layer, events, target).Emit();
            else
                new ConvEventForward(layer, events, target).Emit();
        }

        var ofAnEvent = new Cost(1, (CostOfOneResult(layer) * layer.VectorsOfAnInput) + ListingCost);
        string work = Choose(layer, events, products.ForwardCost, ofAnEvent, Sparse, () => products.Forward(target));
        target.Finish();
        return work;
    }

    /// <summary>Writes the gradient of a layer's input, of its weights, or both, and gives the code of their multiply-adds.</summary>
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
        IProducts products = ProductsOf(layer);

        void Sparse(EventCount events)
        {
            if (inputGrad is null && layer.SplitsInputs)
                new EventWeightGrad(layer, events, weightGrad!).Emit();
            else
                new EventBackward(layer, events, inputGrad, weightGrad).Emit();
        }

        void Dense()
        {
            if (inputGrad is not null)
                products.InputGrad(inputGrad);
            if (weightGrad is not null)
                products.WeightGrad(weightGrad);
        }

        program.Counts.TryGetValue((node.Operands[2], node.Operands[1]), out EventCount? counted);
        Cost dense = (input is null ? Cost.Nothing : Cost.OfProduct) + (weight is null ? Cost.Nothing : products.WeightGradCost);
        double vectors = (input is null ? CostOfOneResult(layer) : weight is null ? EventCost : BothGradientsCost) * layer.VectorsOfAnInput;
        var ofAnEvent = new Cost(kernel.Count, vectors + SortingCost + (input is null ? 0 : PlacingCost));
        bool needsOnlyEvents = input is null || (input.Op is Op.InputGrad { AtEvents: true } && layer.X.Type.HasEvents);
        string work = Choose(layer, needsOnlyEvents ? counted : null, dense, ofAnEvent, Sparse, Dense);
        weightGrad?.Finish();
        return work;
    }

    private static double CostOfOneResult(LinearLayer layer) => layer.SplitsInputs && !layer.X.IsBits ? NearEventCost : EventCost;

    private static IProducts ProductsOf(LinearLayer layer) => layer.IsDense ? new DenseProducts(layer) : new PatchProducts(layer);

    /// <summary>Writes both kernels and the choice between them, and gives the code of the count of operations.</summary>
    private static string Choose(
        LinearLayer layer, EventCount? events, Cost denseCost, Cost ofAnEvent, Action<EventCount> sparse, Action dense)
    {
        string weights = $"(double){layer.Frames.Count} * {layer.DenseWork}", all = Code.Float((float)denseCost.Operations);
        if (events is null)
        {
            dense();
            return $"{weights} * {all}";
        }

        string Rate(double cost) => Code.Float((float)Math.Round(cost * layer.VectorsOfAnInput / ofAnEvent.EachFrame, 2));
        string Spread(double once) => once == 0 ? "" : $" + {Rate(once)} / Math.Max(1, {layer.Frames.Count})";
        string breakEven = denseCost.Once == 0 ? Rate(denseCost.EachFrame) : $"({Rate(denseCost.EachFrame)}{Spread(denseCost.Once)})";
        string isSparse = $"{events.Rate}{Spread(events.Background is null ? 0 : BackgroundCost)} < {breakEven} * SparsityBias";
        using (layer.Program.Main.Block($"if ({isSparse})"))
            sparse(events);
        using (layer.Program.Main.Block("else"))
            dense();
        return $"{weights} * ({isSparse} ? {Code.Times(events.Rate, (long)ofAnEvent.Operations)} : {all})";
    }
}
