using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SnnCompiler.IR;

namespace SnnCompiler.Generator;

/// <summary>
/// Works out the network that a member describes by walking its operations. The only code that runs is the DSL's own: the user's is read,
/// and whatever lies outside the subset, or could have an effect beyond the network, is a fault at that expression.
/// </summary>
internal sealed partial class SubsetReader(Compilation compilation, CancellationToken cancellation)
{
    private const int MostSteps = 1_000_000, DeepestNesting = 200;

    private readonly Dictionary<ISymbol, object?> initialized = new(SymbolEqualityComparer.Default);
    private int steps, depth;

    private enum Flow
    {
        Next,
        Break,
        Continue,
        Return,
    }

    public NetworkDefinition Read(ISymbol member) => Static(member, member.Locations[0]) as NetworkDefinition
        ?? throw new FaultException(Catalog.DefinitionFails.With("gives no network"), member.Locations[0]);

    private static FaultException Outside(IOperation operation, string? what = null) =>
        Outside(operation.Syntax.GetLocation(), what ?? $"'{Excerpt(operation.Syntax)}'");

    private static FaultException Outside(Location use, string what) => new(Catalog.OutsideSubset.With(what), use);

    private static FaultException Fails(IOperation operation, string how) =>
        new(Catalog.DefinitionFails.With(how), operation.Syntax.GetLocation());

    private static string Excerpt(SyntaxNode syntax)
    {
        string text = syntax.ToString(), line = new([.. text.TakeWhile(c => c is not ('\r' or '\n')).Take(50)]);
        return line.Length < text.Length ? $"{line}..." : line;
    }

    /// <summary>Counts a step, so that an endless loop or recursion cannot hang or crash the C# compiler.</summary>
    private T Within<T>(IOperation operation, Func<T> step)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++steps > MostSteps)
            throw Fails(operation, $"does not end within {MostSteps} operations");
        if (++depth > DeepestNesting)
            throw Fails(operation, $"nests more than {DeepestNesting} operations");
        T result = step();
        depth--;
        return result;
    }

    private Flow Execute(IOperation? statement, Frame frame) => statement is null ? Flow.Next : Within(statement, () =>
    {
        switch (statement)
        {
            case IBlockOperation block:
                return Execute(block.Operations, new Frame(frame));
            case IVariableDeclarationGroupOperation group:
                foreach (IVariableDeclaratorOperation local in group.Declarations.SelectMany(declaration => declaration.Declarators))
                {
                    frame.Declare(local.Symbol, local.Symbol.IsRef ? throw Outside(local)
                        : local.GetVariableInitializer() is { } initializer ? Evaluate(initializer.Value, frame) : null);
                }

                return Flow.Next;
            case IExpressionStatementOperation expression:
                Evaluate(expression.Operation, frame);
                return Flow.Next;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                frame.Return(exit.ReturnedValue is null ? null : Evaluate(exit.ReturnedValue, frame));
                return Flow.Return;
            case IConditionalOperation choice:
                return Execute(Holds(choice.Condition, frame) ? choice.WhenTrue : choice.WhenFalse, frame);
            case IForLoopOperation loop:
                return Repeat(Turns(loop, new Frame(frame)), loop.Body);
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation element } loop:
                return Repeat(Turns(element.Symbol, Elements(loop.Collection, frame), frame), loop.Body);
            case IBranchOperation { BranchKind: not BranchKind.GoTo } branch:
                return branch.BranchKind == BranchKind.Break ? Flow.Break : Flow.Continue;
            case ILocalFunctionOperation or IEmptyOperation:
                return Flow.Next;
            default:
                throw Outside(statement);
        }
    });

    private Flow Execute(IEnumerable<IOperation> statements, Frame frame) =>
        statements.Select(statement => Execute(statement, frame)).FirstOrDefault(flow => flow != Flow.Next);

    private Flow Repeat(IEnumerable<Frame> turns, IOperation body)
    {
        Flow exit = turns.Select(turn => Execute(body, turn)).FirstOrDefault(flow => flow is Flow.Break or Flow.Return);
        return exit == Flow.Return ? Flow.Return : Flow.Next;
    }

    private static IEnumerable<Frame> Turns(ILocalSymbol element, object?[] values, Frame frame) =>
        values.Select(value => new Frame(frame).Declare(element, Numeric.As(value, element.Type)));

    private IEnumerable<Frame> Turns(IForLoopOperation loop, Frame frame)
    {
        for (Execute(loop.Before, frame); loop.Condition is null || Holds(loop.Condition, frame); Execute(loop.AtLoopBottom, frame))
            yield return frame;
    }

    /// <summary>The value of a static read-only field, of a static property, or of a static method without arguments.</summary>
    private object? Static(ISymbol member, Location use)
    {
        if (member is IMethodSymbol method)
            return Call(method, [], null, use);

        // A static constructor could assign anything to a field.
        bool isFixed = member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true }
            && member.ContainingType.StaticConstructors.All(constructor => constructor.IsImplicitlyDeclared);
        return SyntaxOf(member) switch
        {
            VariableDeclaratorSyntax { Initializer: { } value } when isFixed => Initial(member, value),
            PropertyDeclarationSyntax { Initializer: { } value } when isFixed => Initial(member, value),
            PropertyDeclarationSyntax { Initializer: null } when member is IPropertySymbol { GetMethod: { } getter } =>
                Call(getter, [], null, use),
            _ => throw Outside(use, $"{member.Name}, whose value is not fixed in this project's source"),
        };
    }

    /// <summary>An initialiser runs once, so that every use of a builder or a signal in a field is of the same one.</summary>
    private object? Initial(ISymbol member, EqualsValueClauseSyntax clause)
    {
        if (!initialized.TryGetValue(member, out object? value))
            initialized[member] = value = Evaluate(((ISymbolInitializerOperation)OperationOf(clause)!).Value, new Frame(null));
        return value;
    }

    private SyntaxNode? SyntaxOf(ISymbol symbol) => symbol.DeclaringSyntaxReferences
        .FirstOrDefault(reference => compilation.ContainsSyntaxTree(reference.SyntaxTree))?.GetSyntax(cancellation);

    private IOperation? OperationOf(SyntaxNode syntax) =>
        compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax, cancellation);
}
