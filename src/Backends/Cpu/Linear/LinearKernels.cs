using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// Dense layers, convolutions and their gradients. Where the input has events, both an event-driven and a dense kernel are written,
/// and each batch takes the one that its spike rate makes cheaper.
/// </summary>
internal static class LinearKernels
{
    // Cycles for each vector of weights: an event kernel loads each one that it uses, and a dense kernel reuses them from registers.
    private const double DenseCost = 0.55, EventCost = 0.8, CostOfAnEvent = 2;

    /// <summary>Writes the layer, and gives the code of its count of multiply-adds.</summary>
    public static string Forward(Program program, Node node)
    {
        var layer = new LinearLayer(program, node, (Op.Linear)node.Op, node.Operands[0], node.Operands[1], node.Name);
        string bias = node.Operands.Count > 2 ? program[node.Operands[2]].Field : program.Memory.Zeros(layer.Columns);
        if (!layer.X.Type.HasEvents)
        {
            DenseProducts.Forward(layer, bias);
            return DenseWork(layer, 1);
        }

        EventIndex index = program.Indexes[(node.Operands[0], node.Operands[1])] = new EventIndex(layer);
        index.Build();
        return Choose(layer, index, 1, () => new EventForward(layer, index, bias).Emit(), () => DenseProducts.Forward(layer, bias));
    }

    /// <summary>Writes the gradient of a layer's input, of its weights, or both.</summary>
    public static string Backward(Program program, IReadOnlyList<Node> kernel, ISet<string> selfUpdating)
    {
        Node node = kernel[0];
        Node? input = kernel.FirstOrDefault(n => n.Op is Op.InputGrad), weight = kernel.FirstOrDefault(n => n.Op is Op.WeightGrad);
        var layer = new LinearLayer(program, node, node.Op is Op.InputGrad grad ? grad.Of : ((Op.WeightGrad)node.Op).Of, node.Operands[2], node.Operands[1], node.Operands[0]);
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

        string work;
        if (input?.Op is Op.InputGrad { AtEvents: false } || !program.Indexes.TryGetValue((node.Operands[2], node.Operands[1]), out EventIndex? index))
        {
            Dense();
            work = DenseWork(layer, kernel.Count);
        }
        else
        {
            work = Choose(layer, index, kernel.Count, () => new EventBackward(layer, index, inputGrad, weightGrad).Emit(), Dense);
        }

        weightGrad?.Finish();
        return work;
    }

    private static string DenseWork(LinearLayer layer, int products) => $"(double){layer.Frames.Count} * {layer.DenseWork * products}";

    private static string Choose(LinearLayer layer, EventIndex index, int products, Action events, Action dense)
    {
        // The two gradients share their loads, so the event kernel costs little more than for one.
        int vectors = layer.Vectors * layer.Window.X.Size;
        double breakEven = Math.Round(DenseCost * products * vectors / ((EventCost * vectors * (products == 1 ? 1 : 1.3)) + (CostOfAnEvent * products)), 2);
        string isSparse = $"{index.Rate} < {Code.Float((float)breakEven)}";
        using (layer.Program.Main.Block($"if ({isSparse})"))
            events();
        using (layer.Program.Main.Block("else"))
            dense();
        return $"{DenseWork(layer, products)} * ({isSparse} ? {index.Rate} : 1)";
    }
}
