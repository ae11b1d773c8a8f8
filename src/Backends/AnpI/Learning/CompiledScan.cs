using System.Linq.Expressions;
using System.Numerics;
using SnnCompiler.IR;
using static System.Linq.Expressions.Expression;

namespace SnnCompiler.Backends.AnpI;

/// <summary>A scan of the backward graph as two vector loops over fixed buffers, each of which is [step, stride].</summary>
internal sealed class CompiledScan
{
    private readonly int steps, stride, neurons;
    private readonly List<float[]> states = [];
    private readonly Action<int> forward, reverse;

    public CompiledScan(Op.Scan scan, IEnumerable<float[]> operands, float[] result, int neurons)
    {
        (this.neurons, stride) = (neurons, Crossbar.Padded(neurons));
        steps = result.Length / stride;
        Dictionary<string, float[]> inputs = scan.Variables.Zip(operands).ToDictionary();
        Dictionary<string, float[]> tape = scan.SavedVariables().ToDictionary(variable => variable, _ => new float[result.Length]);
        forward = Compile(scan.Forward, inputs, tape.Select(saved => (Expr.Var(saved.Key), saved.Value)));
        reverse = Compile(scan.Reverse, inputs.Concat(tape).ToDictionary(), [(scan.Result, result)]);
    }

    public void Run()
    {
        foreach (float[] state in states)
            Array.Clear(state);
        for (int step = 0; step < steps; step++)
            forward(step * stride);
        for (int step = steps - 1; step >= 0; step--)
            reverse(step * stride);
    }

    private static MethodCallExpression Lane(string operation, params Expression[] operands) =>
        Call(typeof(Lanes), operation, null, operands);

    /// <summary>One step of a sweep for all neurons, given where the step starts in each buffer.</summary>
    private Action<int> Compile(Recurrence sweep, Dictionary<string, float[]> inputs, IEnumerable<(Expr Value, float[] Buffer)> outputs)
    {
        ParameterExpression start = Parameter(typeof(int)), neuron = Variable(typeof(int));
        var locals = new Dictionary<string, ParameterExpression>();
        List<Expression> body = [];
        Expression Emit(Expr expr) => expr switch
        {
            Expr.Constant(var value) => Lane(nameof(Lanes.Constant), Constant(value)),
            Expr.Variable(var name) when locals.TryGetValue(name, out ParameterExpression? local) => local,
            Expr.Variable(var name) => Lane(nameof(Lanes.Load), Constant(inputs[name]), Add(start, neuron)),
            Expr.Unary(var op, var a) => Lane(op.ToString(), Emit(a)),
            Expr.Binary(var op, var a, var b) => Lane(op.ToString(), Emit(a), Emit(b)),
            _ => Lane(nameof(Lanes.Select), [.. expr.Children().Select(Emit)]),
        };
        void Define(string name, Expression value) => body.Add(Assign(locals[name] = Variable(typeof(Vector<float>)), value));

        (Assignment Next, float[] Values)[] carried = [.. sweep.States.Select(state => (state, new float[stride]))];
        states.AddRange(carried.Select(state => state.Values));
        foreach ((Assignment next, float[] values) in carried)
            Define(next.Variable, Lane(nameof(Lanes.Load), Constant(values), neuron));
        foreach (Assignment step in sweep.Steps)
            Define(step.Variable, Emit(step.Value));
        body.AddRange(outputs.Select(output => Lane(nameof(Lanes.Store), Emit(output.Value), Constant(output.Buffer), Add(start, neuron))));
        body.AddRange(carried.Select(state => Lane(nameof(Lanes.Store), Emit(state.Next.Value), Constant(state.Values), neuron)));

        LabelTarget done = Label();
        body.Add(IfThen(GreaterThanOrEqual(AddAssign(neuron, Constant(Vector<float>.Count)), Constant(neurons)), Break(done)));
        BlockExpression allNeurons = Block([neuron, .. locals.Values], Assign(neuron, Constant(0)), Loop(Block(body), done));
        return Lambda<Action<int>>(allNeurons, start).Compile();
    }
}
