using System.CommandLine;
using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The flags that several commands share.</summary>
internal static class Flags
{
    public static readonly Argument<string> Model = new("MODEL")
    {
        Description = "An .onnx or .nir file, IR text (.snn), a trained model (.safetensors), a chip's mapping.json, "
            + "the notation (784-512-10), or a preset: " + string.Join(", ", Presets.All.Select(preset => preset.Name)) + ".",
    };

    public static readonly TextFlag
        Data = new("--data", "DATA", "A folder or file of samples, or a data set's name, such as fashion-mnist."),
        Folder = new("--output", "FOLDER", "Where to write. Default: a folder in out, named after the model.", "-o"),
        Weights = new("--weights", "FILE", "A safetensors file of weights, which replace the model's."),
        InputScaling = new(
            "--input-scaling", "SCALING", "raw, unit, signed, standard, per-channel, imagenet, or MEAN,STD. Default: found on the data."),
        Chip = new("--chip", "FILE", "A chip's description, in place of the built-in ANP-I.");

    public static readonly IntegerFlag
        Limit = new("--limit", 1, int.MaxValue, "Take only the first N samples of each split."),
        TimeSteps = new("--time-steps", 1, Limits.TimeSteps, "The number of steps for each sample. Default: the model's, or the data's."),
        Batch = new("--batch", 1, 1 << 20, "The number of samples that run at once."),
        Threads = new("--threads", 1, 1024, "The most threads to use. Default: one for each core."),
        Seed = new("--seed", 0, int.MaxValue, "Seeds the starting weights, the order of samples, augmentation and dropout. Default: 0.");

    public static readonly NumberFlag
        Dt = new("--dt", 1e-12, 1e6, "The Euler step of a NIR file. It does not change how events are binned.") { HelpName = "SECONDS" },
        NormRate = new("--norm-rate", 0, 1000, "Scales the learning rate of the norm's scale and shift; 0 freezes them."),
        NormScale = new("--norm-scale", 1e-6, 1000, "The norm's scale before training."),
        NormShift = new("--norm-shift", -1000, 1000, "The norm's shift before training. The lower it is, the rarer are spikes."),
        Dropout = new("--dropout", 0, 0.99, "The rate of dropout before dense layers.");

    public static readonly ChoiceFlag<Rule> Rule = new(
        "--rule", "The learning rule, which also chooses the notation's neurons. Default: the model's, or mpd-ed.");
    public static readonly ChoiceFlag<InputEncoding> Encoding = new(
        "--encoding", "A static input as a constant current (the default), or as accumulate-and-fire spikes.");
    public static readonly ChoiceFlag<Normalization> Norm = new(
        "--norm", "Batch norm, weight standardisation or neither, in the hidden layers of the notation or a preset.");
    public static readonly ChoiceFlag<Backend> Backend = new("--backend", "What to compile for. Default: cpu.");

    public static readonly Switch
        NoAft = new("--no-aft", "Give the notation's or a preset's neurons a fixed threshold."),
        SpikingOutput = new("--spiking-output", "Make the last layer of the notation or a preset spike."),
        InferenceOnly = new("--inference-only", "Leave training out, and fold norms into the weights."),
        Interpret = new("--interpret", "Run the IR interpreter instead of generated code."),
        Profile = new("--profile", "Print each layer's time, spike rate and share of the machine's peak."),
        Json = new("--json", "Print the results as one JSON object.");

    /// <summary>The flags that change how the notation or a preset is built.</summary>
    public static Option[] OfLayers => [NoAft, SpikingOutput, Norm, NormRate, NormScale, NormShift, Dropout];

    /// <summary>What every command takes.</summary>
    public static IEnumerable<Option> Common =>
        [Rule, TimeSteps, Weights, Encoding, .. OfLayers, InputScaling, Dt, Chip, Seed, Threads, Interpret, Json];

    /// <summary>Null where none of <see cref="OfLayers"/> is given.</summary>
    public static Func<NotationOptions, NotationOptions>? Layers(Invocation call) =>
        !OfLayers.Any(call.Has) ? null : layers => layers with
        {
            Aft = !call.Get(NoAft) ?? layers.Aft,
            SpikingOutput = call.Get(SpikingOutput) ?? layers.SpikingOutput,
            Norm = call.Get(Norm) ?? layers.Norm,
            NormRate = call.Get(NormRate) ?? layers.NormRate,
            NormScale = call.Get(NormScale) ?? layers.NormScale,
            NormShift = call.Get(NormShift) ?? layers.NormShift,
            NarrowNormShift = call.Get(NormShift) ?? layers.NarrowNormShift,
            Dropout = call.Get(Dropout) ?? layers.Dropout,
        };
}
