using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A file that a back end has made. All are made before any is saved, so a failed compilation leaves nothing behind.</summary>
internal sealed record OutputFile(string Name, Action<Stream> Write)
{
    public OutputFile(string name, byte[] bytes)
        : this(name, stream => stream.Write(bytes))
    {
    }

    public OutputFile(string name, string text)
        : this(name, Encoding.UTF8.GetBytes(text))
    {
    }

    public void Save(string folder) => AtomicFile.Write(Path.Combine(folder, Name), Write);
}
