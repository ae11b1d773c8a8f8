using Microsoft.CodeAnalysis;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Generator;

/// <summary>A request with the one model file that it names, if any, or the reason why that file cannot be found.</summary>
internal sealed record Job(Request Request, ListedModel? File = null, Fault? Fault = null);

/// <summary>The model files that a project lists.</summary>
internal static class ListedModels
{
    /// <summary>
    /// What the build step has imported, or IR text, which needs no import. Any other file may be binary, and reading it would fail the
    /// build.
    /// </summary>
    public static ListedModel? Read(AdditionalText file, CancellationToken cancellation)
    {
        if (file.Path.EndsWith(ListedModel.Extension, StringComparison.Ordinal))
            return ListedModel.Parse(file.GetText(cancellation)?.ToString() ?? "");
        return file.Path.EndsWith(".snn", StringComparison.OrdinalIgnoreCase) && file.GetText(cancellation) is { } text
            ? new ListedModel(file.Path, text.ToString())
            : null;
    }

    public static Job Resolve(Request request, IReadOnlyList<ListedModel> models)
    {
        string name = request.Model;
        if (request.Definition is not null || !NamesFile(name))
            return new Job(request);
        ListedModel[] found = [.. models.Where(model => model.EndsWith(name)).Distinct()];
        if (found.Where(model => model.Is(name)).ToArray() is [var exact])
            return new Job(request, exact);
        return found switch
        {
            [var file] => new Job(request, file),
            [] => new Job(request, Fault: new(Catalog.UnlistedModel.With(name))),
            _ => new Job(request, Fault: new(Catalog.AmbiguousModel.With(name, string.Join(" or ", found.Select(model => model.Path))))),
        };
    }

    // Neither a preset nor the notation has an extension, though a wrong notation may have a decimal point.
    private static bool NamesFile(string name) =>
        name.LastIndexOf('.') is >= 0 and int dot && dot + 1 < name.Length && Names.IsLetter(name[dot + 1]);
}
