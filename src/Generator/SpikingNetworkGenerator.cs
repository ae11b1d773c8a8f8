using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SnnCompiler.Frontend.Dsl;

namespace SnnCompiler.Generator;

/// <summary>Generates the code of each class that has a <see cref="SpikingNetworkAttribute"/>.</summary>
[Generator(LanguageNames.CSharp)]
internal sealed class SpikingNetworkGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Declaration> declarations = context.SyntaxProvider
            .ForAttributeWithMetadataName(
                typeof(SpikingNetworkAttribute).FullName, static (node, _) => node is TypeDeclarationSyntax, DeclarationReader.Read)
            .Where(static declaration => declaration is not null)
            .WithTrackingName("read")!;

        IncrementalValueProvider<ImmutableArray<ListedModel>> models = context.AdditionalTextsProvider
            .Select(ListedModels.Read)
            .Where(static model => model is not null)
            .WithTrackingName("list")
            .Collect()!;

        // Each step gives plain values, so the passes and the emitter run again only for a class whose own request or file has changed.
        IncrementalValuesProvider<Generated> networks = declarations
            .Where(static declaration => declaration.Request is not null)
            .Select(static (declaration, _) => declaration.Request!)
            .Combine(models)
            .Select(static (pair, _) => ListedModels.Resolve(pair.Left, pair.Right))
            .WithTrackingName("resolve")
            .Select(static (job, _) => NetworkGeneration.Run(job))
            .WithTrackingName("compile");

        context.RegisterSourceOutput(networks, static (output, network) =>
        {
            foreach ((string name, string text) in network.Files)
                output.AddSource(name, text);
        });

        // Only diagnostics need places, which move with every edit above them.
        context.RegisterSourceOutput(
            declarations.Where(static declaration => declaration.Fault is not null),
            static (output, declaration) => output.ReportDiagnostic(declaration.Fault!.ToRoslyn(declaration.Site)));
        context.RegisterSourceOutput(
            networks.Where(static network => network.Fault is not null).Combine(declarations.Collect()),
            static (output, pair) =>
            {
                (Generated failed, ImmutableArray<Declaration> all) = pair;
                output.ReportDiagnostic(failed.Fault!.ToRoslyn(all.First(declaration => declaration.Request?.Host == failed.Host).Site));
            });
    }
}
