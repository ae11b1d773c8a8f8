using System.Globalization;
using System.Linq.Expressions;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SnnCompiler.IR;

namespace SnnCompiler.Generator;

/// <summary>Calls the generator's own copy of the DSL, so that a definition means here exactly what it means when it runs.</summary>
internal static class Dsl
{
    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Assembly Assembly = typeof(NetworkBuilder).Assembly;
    private static readonly string AssemblyName = Assembly.GetName().Name;

    public static bool Declares(IMethodSymbol method) => method.ContainingAssembly?.Name == AssemblyName;

    public static object? Invoke(IMethodSymbol symbol, object? target, object?[] arguments, IOperation call)
    {
        // Overloads in the DSL differ in the names of their parameters.
        MethodBase method = Assembly.GetType(symbol.ContainingType.WithNullableAnnotation(NullableAnnotation.None).ToDisplayString())
            .GetMember(symbol.MetadataName, Public).OfType<MethodBase>()
            .Single(candidate => candidate.GetParameters().Select(p => p.Name).SequenceEqual(symbol.Parameters.Select(p => p.Name)));
        object?[] values = [.. method.GetParameters().Select(parameter => As(arguments[parameter.Position], parameter.ParameterType))];
        try
        {
            return method is ConstructorInfo constructor ? constructor.Invoke(values) : method.Invoke(target, values);
        }
        catch (TargetInvocationException thrown) when (thrown.InnerException is FaultException or OperationCanceledException)
        {
            throw thrown.InnerException;
        }
        catch (Exception thrown) when (thrown is TargetInvocationException or TargetException)
        {
            SyntaxNode place =
                call.Syntax is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax link } ? link.Name : call.Syntax;
            IR.Diagnostic fault = thrown.InnerException is CompileException known
                ? known.Diagnostics[0]
                : Catalog.DefinitionFails.With($"gives {symbol.Name} a null");
            throw new FaultException(fault, place.GetLocation());
        }
    }

    private static object? As(object? value, Type type) => value switch
    {
        null => null,
        _ when Nullable.GetUnderlyingType(type) is { } inner => As(value, inner),
        Closure closure => AsDelegate(closure, type),
        object?[] elements when type.IsArray => elements.Cast<int>().ToArray(),
        object?[] fields => Activator.CreateInstance(type, fields),
        int number when type.IsEnum => Enum.ToObject(type, number),
        int or float or double => Convert.ChangeType(value, type, CultureInfo.InvariantCulture),
        _ => value,
    };

    private static Delegate AsDelegate(Closure closure, Type type)
    {
        MethodInfo signature = type.GetMethod(nameof(Action.Invoke));
        ParameterExpression[] parameters = [.. signature.GetParameters().Select(each => Expression.Parameter(each.ParameterType))];
        Expression call = Expression.Invoke(Expression.Constant(closure), Expression.NewArrayInit(typeof(object), parameters));
        Expression body = signature.ReturnType == typeof(void) ? call : Expression.Convert(call, signature.ReturnType);
        return Expression.Lambda(type, body, parameters).Compile();
    }
}
