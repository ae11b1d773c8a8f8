using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace SnnCompiler.Generator;

/// <summary>A lambda or a method of the user's, ready to be read with arguments.</summary>
internal delegate object? Closure(object?[] arguments);

internal sealed partial class SubsetReader
{
    private object? Invoke(IInvocationOperation call, Frame frame)
    {
        // A chain is a tree as deep as it is long, so it is unrolled to keep long ones within the limit on nesting.
        var chain = new Stack<IInvocationOperation>([call]);
        while (chain.Peek().Instance is IInvocationOperation earlier)
            chain.Push(earlier);
        object? value = chain.Peek() is { Instance: { } first } head && CanRead(head.TargetMethod) ? Evaluate(first, frame) : null;
        return chain.Aggregate(value, (target, link) => Invoke(link, target, frame));
    }

    private object? Invoke(IInvocationOperation call, object? target, Frame frame)
    {
        IMethodSymbol method = call.TargetMethod;
        if (!CanRead(method))
            throw Outside(call, $"a call to {method.ContainingType.Name}.{method.Name}");
        object?[] arguments = Arguments(call.Arguments, frame);
        return Dsl.Declares(method) ? Dsl.Invoke(method, target, arguments, call)
            : Numeric.IsFunction(method) ? Numeric.Function(method, arguments) ?? throw Outside(call)
            : method.MethodKind == MethodKind.DelegateInvoke ? (target as Closure ?? throw Fails(call, "calls null"))(arguments)
            : Call(method, arguments, frame, call.Syntax.GetLocation());
    }

    private bool CanRead(IMethodSymbol method) =>
        Dsl.Declares(method) || Numeric.IsFunction(method) || method.MethodKind == MethodKind.DelegateInvoke
        || ((method.IsStatic || method.MethodKind == MethodKind.LocalFunction) && SyntaxOf(method) is not null);

    /// <summary>Evaluates arguments in the order that they are written, and gives them in the order of the parameters.</summary>
    private object?[] Arguments(IReadOnlyList<IArgumentOperation> arguments, Frame frame)
    {
        object?[] values = new object?[arguments.Count];
        foreach (IArgumentOperation argument in arguments)
        {
            if (argument.Parameter is not { RefKind: RefKind.None } parameter)
                throw Outside(argument);
            values[parameter.Ordinal] = Evaluate(argument.Value, frame);
        }

        return values;
    }

    private Closure Close(IOperation function, Frame frame) => function switch
    {
        IAnonymousFunctionOperation lambda => arguments => Enter(lambda.Symbol, lambda.Body, arguments, frame),
        IMethodReferenceOperation { Method: { IsStatic: true } method } when Dsl.Declares(method) =>
            arguments => Dsl.Invoke(method, null, arguments, function),
        IMethodReferenceOperation { Method: var method } when !Dsl.Declares(method) && CanRead(method) =>
            arguments => Call(method, arguments, frame, function.Syntax.GetLocation()),
        _ => throw Outside(function),
    };

    private object? Call(IMethodSymbol method, object?[] arguments, Frame? caller, Location use)
    {
        method = (method.PartialImplementationPart ?? method).OriginalDefinition;
        IBlockOperation? body = (SyntaxOf(method) is { } syntax ? OperationOf(syntax) : null) switch
        {
            IMethodBodyOperation member => member.BlockBody ?? member.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            IBlockOperation arrow => arrow,
            _ => null,
        };
        return body is null
            ? throw Outside(use, $"{(method.AssociatedSymbol ?? method).Name}, which has no body in this project")
            : Enter(method, body, arguments, method.MethodKind == MethodKind.LocalFunction ? caller : null);
    }

    private object? Enter(IMethodSymbol function, IBlockOperation body, object?[] arguments, Frame? outer)
    {
        var frame = new Frame(outer, isCall: true);
        foreach (IParameterSymbol parameter in function.Parameters)
            frame.Declare(parameter, arguments[parameter.Ordinal]);
        Execute(body, frame);
        return frame.Result;
    }
}
