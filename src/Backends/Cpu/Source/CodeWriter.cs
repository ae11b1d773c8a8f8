using System.Text;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Writes indented lines. Kernels put only whole numbers from 0 up in them, which read the same in any culture.</summary>
internal sealed class CodeWriter
{
    private readonly List<(int Depth, string Text)> lines = [];
    private int depth;

    public bool IsEmpty => lines.Count == 0;

    public void Line(string text = "") => lines.Add((depth, text));

    public void Lines(IEnumerable<string> texts) => lines.AddRange(texts.Select(text => (depth, text)));

    /// <summary>A header and the one statement under it.</summary>
    public void Line(string header, string statement)
    {
        Line(header);
        lines.Add((depth + 1, statement));
    }

    public void Append(CodeWriter other) => lines.AddRange(other.lines.Select(line => (depth + line.Depth, line.Text)));

    /// <summary>Opens braces under a header, which close when the result is disposed. Without a header it does nothing.</summary>
    public IDisposable? Block(string? header)
    {
        if (header is null)
            return null;
        Lines([header, "{"]);
        depth++;
        return new Closer(this);
    }

    public override string ToString()
    {
        var text = new StringBuilder();
        foreach ((int indent, string line) in lines)
            text.Append(' ', line.Length == 0 ? 0 : 4 * indent).Append(line).Append('\n');
        return text.ToString();
    }

    private sealed class Closer(CodeWriter code) : IDisposable
    {
        public void Dispose()
        {
            if (code.lines[^1].Text.Length == 0)
                code.lines.RemoveAt(code.lines.Count - 1);
            code.depth--;
            code.Line("}");
        }
    }
}
