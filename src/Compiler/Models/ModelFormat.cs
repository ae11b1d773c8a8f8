using System.Text;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

internal enum ModelFormat
{
    /// <summary>The notation or a preset's name: no file.</summary>
    Blueprint,
    IrText,
    Trained,
    Onnx,
    Nir,
    Mapping,
}

/// <summary>Tells what a MODEL argument is: by the file's extension, or else by its first bytes.</summary>
internal static class ModelFormats
{
    /// <summary>The files that snnc writes, by which a folder can stand for the model in it.</summary>
    private static readonly string[] InFolders = [MappingWriter.FileName, Targets.ModelName, Targets.OnnxName, Targets.NirName];

    /// <summary>The model in a folder, or else the argument itself.</summary>
    public static string Resolve(string model) =>
        Directory.Exists(model) && Presets.Find(model) is null && !Notation.IsIntended(model)
            ? InFolders.Select(name => Path.Combine(model, name)).FirstOrDefault(File.Exists) ?? model
            : model;

    public static ModelFormat Of(string model)
    {
        if (!File.Exists(model) && model.IndexOfAny(['/', '\\']) < 0 && Path.GetExtension(model) is not [_, >= 'A', ..])
            return ModelFormat.Blueprint;
        byte[] head = Head(model);
        return Path.GetExtension(model).ToUpperInvariant() switch
        {
            ".SNN" => ModelFormat.IrText,
            ".SAFETENSORS" => ModelFormat.Trained,
            ".ONNX" => ModelFormat.Onnx,
            ".NIR" => ModelFormat.Nir,
            ".JSON" => ModelFormat.Mapping,
            _ when head is [_, _, _, _, 0, 0, 0, 0, (byte)'{', ..] => ModelFormat.Trained,
            _ when head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => ModelFormat.Nir,
            _ when head is [0x08, _, 0x12 or 0x1A or 0x3A or 0x42, ..] => ModelFormat.Onnx,
            _ when Text(head).StartsWith("snn ", StringComparison.Ordinal) => ModelFormat.IrText,
            _ => throw Catalog.UnknownModelFormat.With().In(model).ToException(),
        };
    }

    /// <summary>
    /// The first bytes of a file, which must exist and must not be one of the things that people get in place of a model.
    /// </summary>
    public static byte[] Head(string path)
    {
        if (!File.Exists(path))
            throw Catalog.NoSuchFile.With(Directory.Exists(path) ? "this is a folder, and holds no model" : "there is no such file")
                .In(path).ToException();

        using FileStream file = File.OpenRead(path);
        byte[] head = new byte[256];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        (string What, string Remedy)? standIn = Impostors.Of(head) switch
        {
            Impostor.Empty => ("empty", "Copy, download or save it again"),
            Impostor.LfsPointer => ("a Git LFS pointer", "Run 'git lfs pull'"),
            Impostor.WebPage => ("a web page", "Download it again from its direct link"),
            _ when head is [(byte)'P', (byte)'K', 3, 4, ..] =>
                ("a zip archive, perhaps from torch.save", "Export the network to ONNX, or its weights to safetensors"),

            // What looks like a pickle may be the length of a safetensors header.
            _ => null,
        };
        return standIn is var (what, remedy) ? throw Catalog.StandInFile.With(what, remedy).In(path).ToException() : head;
    }

    private static string Text(byte[] head) => Encoding.UTF8.GetString(head).TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
}
