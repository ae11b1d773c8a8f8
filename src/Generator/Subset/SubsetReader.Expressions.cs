using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace SnnCompiler.Generator;

// Values are null, bool, int, float, double, string, object?[] for arrays and tuples, a Closure, or an object of the DSL.
internal sealed partial class SubsetReader
{
    private object? Evaluate(IOperation expression, Frame frame) => Within(expression, () => expression switch
    {
        { ConstantValue: { HasValue: true, Value: null or bool or int or float or double or string } constant } => constant.Value,
        ILocalReferenceOperation local => frame.Read(local.Local, () => Outside(local)),
        IParameterReferenceOperation parameter => frame.Read(parameter.Parameter, () => Outside(parameter)),
        IDefaultValueOperation => null,
        IConversionOperation conversion => Convert(conversion, Evaluate(conversion.Operand, frame)),
        IConditionalOperation { WhenFalse: { } otherwise } choice =>
            Evaluate(Holds(choice.Condition, frame) ? choice.WhenTrue : otherwise, frame),
        IUnaryOperation unary => Unary(unary, Evaluate(unary.Operand, frame)),
        IBinaryOperation binary => Binary(binary, frame),
        ISimpleAssignmentOperation assignment => Assign(assignment.Target, Evaluate(assignment.Value, frame), frame),
        ICompoundAssignmentOperation update => Assign(update.Target, Compound(update, frame), frame),
        IIncrementOrDecrementOperation step => Step(step, frame),
        IInterpolatedStringOperation text => string.Concat(text.Parts.Select(part => Interpolate(part, frame))),
        ITupleOperation tuple => Values(tuple.Elements, frame),
        ICollectionExpressionOperation list => Values(list.Elements, frame),
        IArrayCreationOperation { Initializer: { } items, DimensionSizes.Length: 1 } => Values(items.ElementValues, frame),
        IArrayElementReferenceOperation { Indices: [var index] } element =>
            Element(element, Elements(element.ArrayReference, frame), Evaluate(index, frame)),
        IPropertyReferenceOperation { Property.Name: nameof(Array.Length), Instance: { Type: IArrayTypeSymbol } array } =>
            Elements(array, frame).Length,
        IPropertyReferenceOperation { Property.GetMethod: { } getter, Instance: { } owner } property when Dsl.Declares(getter) =>
            Dsl.Invoke(getter, Evaluate(owner, frame), [], property),
        IMemberReferenceOperation { Member.IsStatic: true } member => Static(member.Member, member.Syntax.GetLocation()),
        IDelegateCreationOperation creation => Close(creation.Target, frame),
        IObjectCreationOperation { Constructor: { } constructor, Initializer: null } creation when Dsl.Declares(constructor) =>
            Dsl.Invoke(constructor, null, Arguments(creation.Arguments, frame), creation),
        IInvocationOperation call => Invoke(call, frame),
        _ => throw Outside(expression),
    });

    private static object? Convert(IConversionOperation conversion, object? value)
    {
        if (conversion.OperatorMethod is { } method)
            return value is null && conversion.Type is { IsValueType: true } ? null : Operator(method, conversion, value);
        if (conversion.Conversion.IsNumeric && !Numeric.Has(conversion.Type))
            throw Outside(conversion, $"a number of type {conversion.Type}");
        return Numeric.As(value, conversion.Type);
    }

    private static object? Unary(IUnaryOperation unary, object? value) => (unary.OperatorKind, value) switch
    {
        _ when unary.OperatorMethod is { } method => Operator(method, unary, value),
        (UnaryOperatorKind.Not, bool truth) => !truth,
        (UnaryOperatorKind.Plus, _) => value,
        (UnaryOperatorKind.Minus, _) => Binary(unary, BinaryOperatorKind.Multiply, null, Numeric.As(-1, unary.Type), value),
        _ => throw Outside(unary),
    };

    private static object? Binary(IOperation operation, BinaryOperatorKind kind, IMethodSymbol? method, object? left, object? right) =>
        (kind, left, right) switch
        {
            _ when method is not null => Operator(method, operation, left, right),
            (BinaryOperatorKind.Add, string or int, string) or (BinaryOperatorKind.Add, string, int) => Text(left) + Text(right),
            (BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder, int, 0) => throw Fails(operation, "divides by zero"),
            _ => Numeric.Apply(kind, left, right) ?? throw Outside(operation),
        };

    private static object? Operator(IMethodSymbol method, IOperation operation, params object?[] operands) =>
        Dsl.Declares(method) ? Dsl.Invoke(method, null, operands, operation) : throw Outside(operation);

    private static object? Assign(IOperation target, object? value, Frame frame) => target switch
    {
        ILocalReferenceOperation local => frame.Write(local.Local, value),
        IParameterReferenceOperation parameter => frame.Write(parameter.Parameter, value),
        IDiscardOperation => value,
        _ => throw Outside(target, "an assignment to anything but a local or a parameter"),
    };

    private static object? Element(IOperation element, object?[] array, object? index) =>
        index is not int position ? throw Outside(element)
        : position >= 0 && position < array.Length ? array[position]
        : throw Fails(element, $"reads element {Text(position)} of an array of {Text(array.Length)}");

    private static string? Text(object? value) => System.Convert.ToString(value, CultureInfo.InvariantCulture);

    private bool Holds(IOperation condition, Frame frame) => Evaluate(condition, frame) as bool? ?? throw Outside(condition);

    private object?[] Elements(IOperation array, Frame frame) => Evaluate(array, frame) as object?[] ?? throw Outside(array);

    private object?[] Values(IEnumerable<IOperation> elements, Frame frame) => [.. elements.Select(element => Evaluate(element, frame))];

    private object? Binary(IBinaryOperation binary, Frame frame)
    {
        (IOperation left, IOperation right) = (binary.LeftOperand, binary.RightOperand);
        return binary.OperatorKind switch
        {
            BinaryOperatorKind.ConditionalAnd => Holds(left, frame) && Holds(right, frame),
            BinaryOperatorKind.ConditionalOr => Holds(left, frame) || Holds(right, frame),
            var kind => Binary(binary, kind, binary.OperatorMethod, Evaluate(left, frame), Evaluate(right, frame)),
        };
    }

    private object? Compound(ICompoundAssignmentOperation update, Frame frame)
    {
        object? before = Evaluate(update.Target, frame), operand = Evaluate(update.Value, frame);
        return Numeric.As(Binary(update, update.OperatorKind, update.OperatorMethod, before, operand), update.Type);
    }

    private object? Step(IIncrementOrDecrementOperation step, Frame frame)
    {
        object? before = Evaluate(step.Target, frame);
        int change = step.Kind == OperationKind.Increment ? 1 : -1;
        object? after = Assign(step.Target, Binary(step, BinaryOperatorKind.Add, null, before, change), frame);
        return step.IsPostfix ? before : after;
    }

    private string? Interpolate(IInterpolatedStringContentOperation part, Frame frame) => part switch
    {
        IInterpolatedStringTextOperation text => Text(Evaluate(text.Text, frame)),
        IInterpolationOperation { Alignment: null, FormatString: null } hole
            when Evaluate(hole.Expression, frame) is (int or string) and var value => Text(value),
        _ => throw Outside(part),
    };
}
