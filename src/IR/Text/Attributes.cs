namespace SnnCompiler.IR;

/// <summary>The bracketed list after an operation's name, such as <c>(size 3 3, groups 2)</c>: keys, each with its numbers.</summary>
internal sealed class Attributes
{
    private readonly Scanner scanner;
    private readonly int start;
    private readonly List<(string Key, List<double> Values)> entries;

    public Attributes(Scanner scanner)
    {
        (this.scanner, start) = (scanner, scanner.Mark());
        entries = scanner.Peek() == '(' ? scanner.Bracketed("(", Entry, ")") : [];
    }

    public float Number(string key, float? usual = null) => (float)Take(key, 1, usual)[0];

    public int Integer(string key, int? usual = null) => Integers(key, 1, usual)[0];

    /// <summary>Exactly <paramref name="count"/> whole numbers, or any number of them where that is null.</summary>
    public int[] Integers(string key, int? count, int? usual = null)
    {
        int Whole(double value) => value == (int)value ? (int)value : throw scanner.Expected($"whole numbers for '{key}'", start);
        return [.. Take(key, count, usual).Select(Whole)];
    }

    public Window Window()
    {
        int[] size = Integers("size", 2), stride = Integers("stride", 2, usual: 1);
        int[] padding = Integers("padding", 4, usual: 0), dilation = Integers("dilation", 2, usual: 1);
        WindowAxis Axis(int i) => new(size[i], stride[i], padding[i], padding[i + 2], dilation[i]);
        return new Window(Axis(0), Axis(1));
    }

    /// <summary>Passes on <paramref name="result"/> if every attribute went into it.</summary>
    public T Done<T>(T result) => entries.Count == 0 ? result : throw scanner.Expected($"no attribute '{entries[0].Key}'", start);

    private (string, List<double>) Entry()
    {
        string key = scanner.Word();
        List<double> values = [];
        while (scanner.Peek() is not (',' or ')'))
            values.Add(scanner.Number());
        return (key, values);
    }

    private List<double> Take(string key, int? count, double? usual)
    {
        int index = entries.FindIndex(entry => entry.Key == key);
        if (index < 0)
            return usual is { } value ? [.. Enumerable.Repeat(value, count ?? 1)] : throw scanner.Expected($"the attribute '{key}'", start);
        List<double> values = entries[index].Values;
        entries.RemoveAt(index);
        return values.Count == (count ?? values.Count) ? values : throw scanner.Expected($"{count} number(s) for '{key}'", start);
    }
}
