namespace SnnCompiler;

/// <summary>Where <see cref="TrainableNetwork.Fit"/> stands after a batch.</summary>
public readonly record struct FitProgress
{
    /// <summary>The epoch, counted from 1.</summary>
    public int Epoch { get; internal init; }

    /// <summary>Whether this was the epoch's last batch.</summary>
    public bool EndsEpoch { get; internal init; }

    /// <summary>The share of the whole run that is done, from 0 to 1.</summary>
    public double Done { get; internal init; }

    /// <summary>The mean loss of the epoch so far.</summary>
    public double Loss { get; internal init; }

    /// <summary>The share of the epoch's samples so far that were predicted rightly.</summary>
    public double Accuracy { get; internal init; }
}
