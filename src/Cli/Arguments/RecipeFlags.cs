using System.CommandLine;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The flags that override a network's training recipe.</summary>
internal static class RecipeFlags
{
    public static readonly IntegerFlag
        Epochs = new("--epochs", 1, 1_000_000, "The number of passes over the data. The whole schedule stretches to fit."),
        Patience = new("--patience", 1, 1_000_000, "Stop after N epochs without a better validation accuracy."),
        Shift = new("--shift", 0, 1 << 16, "Move training images at random by up to N pixels.");

    public static readonly NumberFlag
        Rate = new("--lr", 0, float.MaxValue, "The learning rate at the top of the schedule."),
        Decay = new("--weight-decay", 0, 1000, "The weight decay."),
        WarmUp = new("--warm-up", 0, 1, "The share of the run in which the learning rate climbs from zero."),
        Clip = new("--clip", 0, float.MaxValue, "Scale the gradients down to this norm."),
        Averaging = new("--average", 0, 1, "Average the weights over this share of the run, at its end."),
        Validation = new(
            "--validation", 1e-6, 0.9, "Hold this share of the training data out, score it after each epoch, and keep the best epoch."),
        Erase = new("--erase", 0, 1, "Erase a random rectangle in this share of training images.");

    public static readonly ChoiceFlag<Optimizer> Optimizer = new("--optimizer", "AdamW, or SGD with momentum.");

    public static readonly Switch
        ConstantRate = new("--constant-lr", "Keep the learning rate, instead of lowering it along a cosine."),
        KeepLast = new("--keep-last", "Keep the last epoch's weights, even if another scored better on the validation data."),
        Flip = new("--flip", "Mirror half of the training images. '--flip false' overrides a preset.");

    public static IEnumerable<Option> All =>
    [
        Epochs, Flags.Batch, Rate, Optimizer, Decay, WarmUp, ConstantRate, Clip, Averaging, Validation, Patience, KeepLast,
        Flip, Shift, Erase,
    ];

    public static Recipe Read(Invocation call, NetworkRecipe basis) => new()
    {
        Optimizer = call.Get(Optimizer) ?? Runtime.Optimizer.AdamW,
        LearningRate = call.Get(Rate) ?? basis.LearningRate,
        WeightDecay = call.Get(Decay) ?? basis.WeightDecay,
        BatchSize = call.Get(Flags.Batch) ?? basis.Batch,
        Epochs = call.Get(Epochs) ?? basis.Epochs,
        WarmUp = call.Get(WarmUp) ?? 0,
        Cosine = call.Get(ConstantRate) != true,
        ClipNorm = call.Get(Clip) ?? 0,
        Averaging = call.Get(Averaging) ?? 0,
        KeepBest = call.Get(KeepLast) != true,
        Patience = call.Get(Patience) ?? 0,
        Seed = call.Get(Flags.Seed) ?? 0,
    };

    /// <summary>The training samples, and those held out of them if a flag needs any.</summary>
    public static (Dataset Train, Dataset? Validation) Split(Invocation call, DataSplits data) =>
        ValidationShare(call) is { } share ? data.SplitValidation(share) : (data.Train!, null);

    /// <summary>Null where no flag needs validation data.</summary>
    public static double? ValidationShare(Invocation call) => call.Exact(Validation) ?? (call.Has(Patience) ? 0.1 : null);

    /// <summary>The changes to training images, which also go into the run's <paramref name="settings"/>.</summary>
    public static IAugmentation? Augmentation(Invocation call, NetworkRecipe basis, Dataset train, RunSettings settings)
    {
        (bool flip, int shift, float erase) = (call.Get(Flip) ?? basis.Flips, call.Get(Shift) ?? basis.Shift, call.Get(Erase) ?? 0);
        settings.Add(Flip.Name, flip).Add(Shift.Name, shift).Add(Erase.Name, erase);
        if (train.Shape.Count == 3)
            return flip || shift > 0 || erase > 0 ? new Augmentation(train.Shape, flip, shift, erase) : null;
        if (new Option[] { Flip, Shift, Erase }.FirstOrDefault(call.Has) is { } flag)
            call.Report(Catalog.OptionDoesNotApply.With(flag.Name, "samples that are not images"));
        return null;
    }
}
