using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;


/// <summary>
/// Numbers the classes of all splits alike. Whole numbers from 0 stand for themselves, and any other labels go in sorted order.
/// </summary>
internal sealed class ClassIndex
{
    private readonly Dictionary<string, int> numbers;

    public ClassIndex(string path, IEnumerable<string> labels, IReadOnlyList<string>? known)
    {
        string[] distinct = [.. labels.Distinct()];
        DataLimits.Check(path, "the number of classes", distinct.Length, DataLimits.Classes);
        string[] names = [.. distinct.Select(Canonical).Distinct()];
        if (names.FirstOrDefault(name => name is "" or "NaN" || Number(name) % 1 is > 0 or < 0) is { } bad)
        {
            throw new DataException(DataFault.BadValue, path,
                $"the label {DataException.Quote(bad)} names no class. Label each sample with a whole number or a word.");
        }

        bool areNumbers = names.All(name => Number(name) >= 0), areKnown = known is not null && !names.Except(known).Any();
        if (areNumbers && !areKnown)
        {
            double count = (names.Max(Number) ?? 0) + 1;
            DataLimits.Check(path, "the largest label", count - 1, DataLimits.Classes - 1);
            Names = known?.Count >= count ? known : Dataset.NumberedClasses((int)count);
            numbers = distinct.ToDictionary(label => label, label => (int)Number(Canonical(label))!.Value);
            return;
        }

        // A model that was trained on numbered classes says nothing about the order of named ones.
        if (!areKnown && known is not null && known.Any(name => Number(name) is null))
        {
            string label = DataException.Quote(names.Except(known).First()), classes = string.Join(", ", known.Take(20));
            throw new DataException(
                DataFault.BadValue, path, $"the label {label} is not one of the model's classes ({classes}). Correct the label.");
        }

        Names = areKnown ? known! : [.. names.OrderBy(Number).ThenBy(name => name, StringComparer.Ordinal)];
        ILookup<string, int> places = Names.Index().ToLookup(entry => entry.Item, entry => entry.Index);
        numbers = distinct.ToDictionary(label => label, label => places[Canonical(label)].First());
    }

    public IReadOnlyList<string> Names { get; }

    public Labels Of(IEnumerable<string> labels) => new([.. labels.Select(label => numbers[label])], Names);

    // Adding zero turns -0 into 0.
    private static double? Number(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value + 0.0
            : null;

    /// <summary>Spells 3, 03 and 3.0 alike.</summary>
    private static string Canonical(string label) => Number(label)?.ToString(CultureInfo.InvariantCulture) ?? label.Trim();
}
