using Google.Protobuf;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Has the float importer translate a node for one sample and step, and turns the IR that it builds into terms.</summary>
internal sealed class LayerBridge(TraceContext context)
{
    private const int ComparedByValue = 64;

    // An unrolled file repeats each layer at every step, and its weights should be converted once.
    private readonly Dictionary<string, Translation> translations = [];
    private readonly Dictionary<double[], int> arrays = [];

    public IReadOnlyList<Traced> Apply(Call call)
    {
        Traced[] inputs = [.. call.Inputs.OfType<Traced>()];
        string key = string.Join('|', [
            call.Node.Operator(), Numbers.Format(call.Node.Output.Count),
            .. call.Node.Attribute.Select(attribute => attribute.ToByteString().ToBase64()), .. call.Inputs.Select(Describe)]);
        Translation translation = translations.GetValueOrDefault(key) ?? (translations[key] = Translate(call));

        Dictionary<string, Term> terms = translation.Inputs.Zip(inputs.Select(input => input.Term)).ToDictionary();
        return [.. translation.Results.Select(result => Restore(call, inputs[0], Lift(translation, result.Node, terms), result.Dims))];
    }

    private static Translation Translate(Call call)
    {
        var builder = new ModelBuilder("step", timeSteps: 1);
        var translator = new Translator(builder, batch: 1);
        List<string> inputs = [];
        View Sample(Traced x)
        {
            var type = new TensorType(Traced.ShapeOf(x.Dims, x.Roles), Kind.Dense, Extent.Varying);
            Node node = builder.AddFresh("input", new Op.Input(type));
            inputs.Add(node.Name);
            return View.Of(node, x.SampleDims);
        }

        IReadOnlyList<OnnxValue> results =
            translator.Translate(call with { Inputs = [.. call.Inputs.Select(input => input is Traced x ? Sample(x) : input)] });
        (Node, IReadOnlyList<int>) Materialized(OnnxValue result) => result is View { Coding: null } view
            ? (translator.Materialize(view), view.Dims)
            : throw call.Unsupported($"in a network that spikes", "Export the network with float activations");
        return new(builder, inputs, [.. results.Select(Materialized)]);
    }

    /// <summary>Gives a result for one sample and step its batch and time axes back.</summary>
    private static Traced Restore(Call call, Traced like, Term term, IReadOnlyList<int> sample)
    {
        if (call.Node.OpType == "Transpose" && ShapeRules.Permutation(call) is var axes)
            return new Traced(term, Dims.Pick(like.Dims, axes), Dims.Pick(like.Roles, axes));
        Role[] roles = [.. sample.Select((_, axis) => like.Roles.ElementAtOrDefault(axis))];
        return like.Roles.Index().All(axis => axis.Item == Role.Feature || sample.ElementAtOrDefault(axis.Index) == 1)
            ? new Traced(term, [.. sample.Select((length, axis) => roles[axis] == Role.Feature ? length : like.Dims[axis])], roles)
            : throw TraceContext.Fault(call, $"mixes steps or samples");
    }

    private string Describe(OnnxValue? input) => input switch
    {
        null => "",
        Traced x => Dims.Format(x.SampleDims),
        ConstantTensor { Values.Length: <= ComparedByValue } x =>
            $"{Dims.Format(x.Dims)}{string.Join(',', x.Values.Select(BitConverter.DoubleToInt64Bits))}",
        ConstantTensor x =>
            $"{Dims.Format(x.Dims)}#{Numbers.Format(arrays.TryGetValue(x.Values, out int id) ? id : arrays[x.Values] = arrays.Count)}",
        _ => "?",
    };

    private Term Lift(Translation translation, Node node, Dictionary<string, Term> terms)
    {
        TermPool pool = context.Pool;
        Node[] operands = [.. node.Operands.Select(operand => translation.Builder[operand])];
        Term Operand(Node operand) => Lift(translation, operand, terms);
        float[] Stored(Node parameter) => translation.Builder.Weights[parameter.Name];
        Term Broadcast(Node operand) => operand.Op is Op.Parameter
            ? pool.Constant(new Frame(Stored(operand), 0, operand.Shape).BroadcastTo(node.Shape), node.Shape)
            : Operand(operand);

        return terms.GetValueOrDefault(node.Name) ?? (terms[node.Name] = node.Op switch
        {
            Op.Parameter parameter => pool.Make(new Form.Weights(node.Name.Split('.')[^1], new(Stored(node)), parameter.Rate), node.Shape),
            Op.Reshape => Operand(operands[0]),
            Op.Add => operands.Select(Broadcast).Aggregate((a, b) => pool.Binary(BinaryOp.Add, a, b)),
            Op.Map map =>
                pool.Of(map.Body, variable => Broadcast(map.Variables.Zip(operands).First(pair => pair.First == variable).Second)),
            _ => pool.Layer(node.Op, operands[0].Shape, node.Shape, [.. operands.Select(Operand)]),
        });
    }

    private sealed record Translation(
        ModelBuilder Builder, IReadOnlyList<string> Inputs, IReadOnlyList<(Node Node, IReadOnlyList<int> Dims)> Results);
}
