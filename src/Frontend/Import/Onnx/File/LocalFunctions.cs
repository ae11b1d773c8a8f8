using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Replaces each call of a function that the model defines with the function's body.</summary>
internal sealed class LocalFunctions(ModelProto model)
{
    private const int MaxDepth = 64;

    private readonly ILookup<(string, string, string), FunctionProto> functions =
        model.Functions.ToLookup(function => (function.Domain, function.Name, function.Overload));

    private readonly List<NodeProto> expanded = [];
    private int visited;

    public static void Expand(ModelProto model)
    {
        var expansion = new LocalFunctions(model);
        foreach (NodeProto node in model.Graph.Node)
            expansion.Add(node, depth: 0);
        model.Graph.Node.Clear();
        model.Graph.Node.Add(expansion.expanded);
        model.OpsetImport.Add([.. model.Functions.SelectMany(function => function.OpsetImport)
            .ExceptBy(model.OpsetImport.Select(set => set.Domain), set => set.Domain)]);
        model.Functions.Clear();
    }

    private void Add(NodeProto call, int depth)
    {
        Limits.Check("the nesting of functions", depth, 0, MaxDepth);
        Limits.Check("the number of nodes", ++visited, 0, 10 * Limits.Nodes);
        if (functions[(call.Domain, call.OpType, call.Overload)].FirstOrDefault() is not { } function)
        {
            expanded.Add(call);
            return;
        }

        string scope = $"{function.Name}#{Numbers.Format(visited)}/";
        string Rename(string name) =>
            name.Length == 0 ? name
            : function.Input.IndexOf(name) is >= 0 and int input ? call.Input.ElementAtOrDefault(input) ?? ""
            : call.Output.ElementAtOrDefault(function.Output.IndexOf(name)) is { Length: > 0 } output ? output
            : scope + name;

        foreach (NodeProto inner in function.Node)
        {
            Add(
                new NodeProto
                {
                    Name = scope + inner.Name,
                    OpType = inner.OpType,
                    Domain = inner.Domain,
                    Overload = inner.Overload,
                    Input = { inner.Input.Select(Rename) },
                    Output = { inner.Output.Select(Rename) },
                    Attribute = { inner.Attribute.Select(attribute => Bind(attribute, call, function)).OfType<AttributeProto>() },
                },
                depth + 1);
        }
    }

    private static AttributeProto? Bind(AttributeProto attribute, NodeProto call, FunctionProto function)
    {
        if (!attribute.HasRefAttrName)
            return attribute;
        AttributeProto? given = call.Attribute.Concat(function.AttributeProto)
            .FirstOrDefault(other => other.Name == attribute.RefAttrName)?.Clone();
        given?.Name = attribute.Name;
        return given;
    }
}
