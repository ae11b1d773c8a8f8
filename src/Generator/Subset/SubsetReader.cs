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
        new(Catalog.OutsideSubset.With(what ?? $"'{Excerpt(operation.Syntax)}'"), operation.Syntax.GetLocation());

    private static FaultException Fails(IOperation operation, string how) => new(Catalog.DefinitionFails.With(how), operation.Syntax.GetLocation());

    private static string Excerpt(SyntaxNode syntax)
    {
        string text = syntax.ToString(), line = new([.. text.TakeWhile(c => c is not ('\r' or '\n')).Take(50)]);
        return line.Length < text.Length ? $"{line}..." : line;
    }

    /// <summary>Counts a step, so that an endless loop or recursion cannot hang or crash the C# compiler.</summary>
    private T Within<T>(IOperation operation, Func<T> step)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++steps > MostSteps || ++depth > DeepestNesting)
            throw Fails(operation, depth > DeepestNesting ? $"nests more than {DeepestNesting} operations" : $"does not end within {MostSteps} operations");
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
                return Repeat(Elements(loop.Collection, frame).Select(value => new Frame(frame).Declare(element.Symbol, Numeric.As(value, element.Symbol.Type))), loop.Body);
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

    private Flow Repeat(IEnumerable<Frame> turns, IOperation body) =>
        turns.Select(turn => Execute(body, turn)).FirstOrDefault(flow => flow is Flow.Break or Flow.Return) == Flow.Return ? Flow.Return : Flow.Next;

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
            VariableDeclaratorSyntax { Initializer: { } value } when isFixed => Initial(value),
            PropertyDeclarationSyntax { Initializer: { } value } when isFixed => Initial(value),
            PropertyDeclarationSyntax { Initializer: null } when member is IPropertySymbol { GetMethod: { } getter } => Call(getter, [], null, use),
            _ => throw new FaultException(Catalog.OutsideSubset.With($"{member.Name}, whose value is not fixed in this project's source"), use),
        };
    }

    private object? Initial(EqualsValueClauseSyntax clause) => Evaluate(((ISymbolInitializerOperation)OperationOf(clause)!).Value, new Frame(null));

    private SyntaxNode? SyntaxOf(ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences.FirstOrDefault(reference => compilation.ContainsSyntaxTree(reference.SyntaxTree))?.GetSyntax(cancellation);

    private IOperation? OperationOf(SyntaxNode syntax) => compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax, cancellation);
}
