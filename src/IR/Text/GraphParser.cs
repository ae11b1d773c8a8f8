namespace SnnCompiler.IR;

/// <summary>Reads and verifies the text form of a graph.</summary>
internal sealed class GraphParser
{
    private readonly Scanner scanner;
    private readonly Dictionary<string, NeuronModel> neurons = [];

    private GraphParser(string text) => scanner = new Scanner(text);

    public static Graph Parse(string text)
    {
        Graph graph = new GraphParser(text).Graph();
        Verifier.Verify(graph);
        return graph;
    }

    private Graph Graph()
    {
        scanner.Expect("snn");
        int version = scanner.Integer();
        if (version > GraphPrinter.FormatVersion)
            throw Catalog.NewerText.With(version, GraphPrinter.FormatVersion).ToException();
        scanner.Expect("network");
        string name = scanner.String();
        scanner.Expect("steps");
        int steps = scanner.Integer();
        while (scanner.Accept("neuron"))
            Neuron();

        List<Node> nodes = [];
        while (scanner.Peek() == '%')
        {
            Limits.Check("the number of nodes", nodes.Count + 1, 1, Limits.Nodes);
            nodes.Add(Node());
        }

        scanner.Expect("output");
        var graph = new Graph(name, steps, nodes, scanner.Value())
        {
            Gradients = Bindings("gradient"),
            Updates = Bindings("update"),
            Probes = Bindings("probe"),
            Counters = Bindings("count"),
        };
        return scanner.AtEnd ? graph : throw scanner.Expected("the end of the text");
    }

    private void Neuron()
    {
        int start = scanner.Mark();
        string name = scanner.String();
        if (neurons.ContainsKey(name))
            throw scanner.Expected("a name that no other neuron has", start);
        scanner.Expect("{");
        List<string> parameters = Variables("parameter"), states = Variables("state");
        List<Assignment> update = scanner.Assignments("update");
        Firing? fire = scanner.Accept("fire") ? Firing() : null;
        Expr output = scanner.Accept("output") ? scanner.Expression() : Expr.Var(NeuronModel.Spike);
        List<Assignment> reset = scanner.Assignments("reset");
        neurons[name] = new NeuronModel(name, states, update, fire, reset) { Parameters = parameters, Output = output };
        scanner.Expect("}");
    }

    private List<string> Variables(string keyword) => scanner.Accept(keyword) ? scanner.Separated(scanner.Word) : [];

    private Firing Firing()
    {
        int start = scanner.Mark();
        return scanner.Expression() is Expr.Binary { Op: BinaryOp.Greater or BinaryOp.AtLeast } condition
            ? new Firing(condition.Left, condition.Right, condition.Op == BinaryOp.Greater)
            : throw scanner.Expected("'potential >= threshold' or 'potential > threshold'", start);
    }

    private Node Node()
    {
        string name = scanner.Value();
        scanner.Expect("=");
        Func<TensorType, Op> complete = new OpParser(scanner, neurons).Head();
        List<string> operands = scanner.Peek() == '%' ? scanner.Separated(scanner.Value) : [];
        scanner.Expect(":");
        Kind kind = scanner.Keyword<Kind>();
        var type = new TensorType(new Shape(scanner.Bracketed("[", scanner.Integer, "]")), kind, scanner.Keyword<Extent>());
        int? kernel = scanner.Accept("kernel") ? scanner.Integer() : null, buffer = scanner.Accept("buffer") ? scanner.Integer() : null;
        return new Node(name, complete(type), operands, type) { Kernel = kernel, Buffer = buffer };
    }

    private List<Binding> Bindings(string keyword)
    {
        List<Binding> bindings = [];
        while (scanner.Accept(keyword))
        {
            string key = scanner.String();
            scanner.Expect("=");
            bindings.Add(new Binding(key, scanner.Value()));
        }

        return bindings;
    }
}
