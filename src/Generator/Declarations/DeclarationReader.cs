using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SnnCompiler.IR;

namespace SnnCompiler.Generator;

/// <summary>Reads a class and its attribute into plain values.</summary>
internal static class DeclarationReader
{
    private static readonly SymbolDisplayFormat NameFormat = new(
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    /// <summary>Null where the attribute is itself wrong, which the C# compiler reports.</summary>
    public static Declaration? Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        AttributeData attribute = context.Attributes[0];
        if (context.TargetSymbol is not INamedTypeSymbol { TypeKind: TypeKind.Class } type
            || attribute.ConstructorArguments is not [{ Kind: TypedConstantKind.Primitive } model]
            || attribute.ApplicationSyntaxReference?.GetSyntax(cancellation) is not AttributeSyntax syntax
            || syntax.ArgumentList?.Arguments is not [var argument, ..]
            || IsRepeated(attribute, type))
            return null;

        var site = Site.Of(argument.GetLocation());
        try
        {
            var request = new Request(HostOf(type, (TypeDeclarationSyntax)context.TargetNode), model.Value as string ?? "");
            request = attribute.NamedArguments.Aggregate(request, (sofar, option) => With(sofar, option.Key, option.Value.Value));
            string? definition = Definition(type, request.Model, context.SemanticModel, cancellation);
            return new Declaration(request with { Definition = definition }, null, site);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            return new Declaration(null, Fault.From(exception), site);
        }
    }

    private static bool IsRepeated(AttributeData attribute, INamedTypeSymbol type) =>
        type.GetAttributes().First(other => SymbolEqualityComparer.Default.Equals(other.AttributeClass, attribute.AttributeClass))
        != attribute;

    private static Request With(Request request, string option, object? value) => (option, value) switch
    {
        (nameof(SpikingNetworkAttribute.TimeSteps), int steps) => request with { TimeSteps = steps },
        (nameof(SpikingNetworkAttribute.Rule), int rule) => request with { Rule = ((LearningRule)rule).InIR() },
        (nameof(SpikingNetworkAttribute.Input), int kind) => request with { Input = (SampleKind)kind },
        (nameof(SpikingNetworkAttribute.AdaptiveThreshold), bool aft) => request with { Aft = aft },
        (nameof(SpikingNetworkAttribute.InferenceOnly), bool only) => request with { InferenceOnly = only },
        _ => request,
    };

    private static HostClass HostOf(INamedTypeSymbol type, TypeDeclarationSyntax syntax)
    {
        string? obstacle = type switch
        {
            { IsStatic: true } => "is static",
            { IsRecord: true } => "is a record",
            { BaseType: { SpecialType: not SpecialType.System_Object } other } => $"already derives from {other.Name}",
            _ => syntax.ParameterList is null ? null : "has a primary constructor",
        };
        if (obstacle is not null)
            throw new FaultException(Catalog.UnfitClass.With(type.Name, obstacle), syntax.Identifier.GetLocation());

        List<string> headers = [], names = [];
        INamedTypeSymbol level = type;
        foreach (TypeDeclarationSyntax declaration in syntax.AncestorsAndSelf().OfType<TypeDeclarationSyntax>())
        {
            if (!declaration.Modifiers.Any(SyntaxKind.PartialKeyword))
                throw new FaultException(Catalog.NotPartial.With(level.Name), declaration.Identifier.GetLocation());
            if (level.IsFileLocal)
                throw new FaultException(Catalog.UnfitClass.With(level.Name, "is local to its file"), declaration.Identifier.GetLocation());
            string keyword = declaration is RecordDeclarationSyntax && level.IsValueType ? "record struct" : declaration.Keyword.Text;
            headers.Insert(0, $"partial {keyword} {level.ToDisplayString(NameFormat)}");
            names.Insert(0, level.MetadataName);
            level = level.ContainingType;
        }

        string space = type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString();
        string name = type.ToDisplayString(NameFormat.WithGenericsOptions(SymbolDisplayGenericsOptions.None));
        return new HostClass($"{space}.{string.Join("+", names)}".TrimStart('.'), name, space, string.Join("\n", headers));
    }

    private static string? Definition(INamedTypeSymbol type, string name, SemanticModel semantics, CancellationToken cancellation)
    {
        if (type.GetMembers(name) is not [var first, ..] members)
            return null;
        ISymbol member = members.FirstOrDefault(candidate => candidate.IsStatic && TypeOf(candidate)?.Name == nameof(NetworkDefinition))
            ?? throw new FaultException(Catalog.NotADefinition.With(name), first.Locations[0]);
        return new SubsetReader(semantics.Compilation, cancellation).Read(member).ToString();
    }

    private static ITypeSymbol? TypeOf(ISymbol member) => member switch
    {
        IMethodSymbol { Parameters: [] } method => method.ReturnType,
        IPropertySymbol property => property.Type,
        IFieldSymbol field => field.Type,
        _ => null,
    };
}
