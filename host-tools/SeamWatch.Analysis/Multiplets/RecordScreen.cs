using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>One channel of one event, as it was recorded.</summary>
/// <param name="Channel">Records are compared with those of the same channel.</param>
/// <param name="Onset">The P onset, where it is known.</param>
internal sealed record RawRecord(
    string Channel, DateTime Start, double RateHz, double[] Samples, DateTime? Onset = null);

/// <summary>
/// The records of one event that are fit to compare, one a channel, and why the other channels are not.
/// </summary>
internal sealed record ScreenedEvent(
    IReadOnlyList<EventRecord> Records, IReadOnlyList<(string Channel, string Reason)> Refused)
{
    /// <summary>Why the event cannot be compared at all; empty if it can.</summary>
    public string Reason => Records.Count > 0 ? ""
        : Refused.Count == 0 ? RecordScreen.NoWaveform
        : string.Join('+', Refused.Select(refusal => refusal.Reason).Distinct().Order(StringComparer.Ordinal));

    public EventRecord? On(string channel) => Records.FirstOrDefault(record => record.Channel == channel);
}

/// <summary>Leśniak's first step: finds the event in each record, or says why the record is of no use.</summary>
internal static class RecordScreen
{
    public const string NoWaveform = "no_waveform";
    public const string TooShort = "too_short";
    public const string NotFinite = "not_finite";
    public const string Weak = "weak";
    public const string CutStart = "cut_start";
    public const string CutEnd = "cut_end";
    public const string Clipped = "clipped";

    private const double LeastPeakOverNoise = 4;

    /// <summary>Of a channel that comes in pieces, the piece with the clearest event is kept.</summary>
    public static ScreenedEvent Screen(IEnumerable<RawRecord> records)
    {
        List<EventRecord> kept = [];
        List<(string, string)> refused = [];
        foreach (IGrouping<string, RawRecord> pieces in records.GroupBy(record => record.Channel))
        {
            (EventRecord? record, string? reason) = pieces.Select(Screen)
                .MaxBy(piece => piece.Record?.PeakOverNoise ?? 0);
            if (reason is null)
            {
                kept.Add(record!);
            }
            else
            {
                refused.Add((pieces.Key, reason));
            }
        }

        return new ScreenedEvent(kept, refused);
    }

    private static (EventRecord? Record, string? Reason) Screen(RawRecord raw)
    {
        if (raw.Samples.Length < Transient.FewestSamples)
        {
            return (null, TooShort);
        }

        if (!Array.TrueForAll(raw.Samples, double.IsFinite))
        {
            return (null, NotFinite);
        }

        double[] samples = RawSamples.WithoutGlitches(raw.Samples);
        int? onset = raw.Onset is { } time
            ? (int)Math.Clamp((time - raw.Start).TotalSeconds * raw.RateHz, 0, samples.Length - 1)
            : null;
        if (Transient.Find(RawSamples.Normalised(samples), onset) is not { } transient)
        {
            return (null, RawSamples.IsClipped(samples) ? Clipped : Weak);
        }

        var record = EventRecord.Cut(raw, transient);
        return (record, record.PeakOverNoise < LeastPeakOverNoise ? Weak
            : RawSamples.IsClipped(samples) ? Clipped
            : (record.TimeAt(record.Onset) - raw.Start).TotalSeconds * raw.RateHz < record.PeriodSamples / 2 ? CutStart
            : EndsInFullSwing(transient, record.PeriodSamples) ? CutEnd
            : null);
    }

    /// <summary>A coda that outlasts the record does no harm; losing the strong part does.</summary>
    private static bool EndsInFullSwing(Transient transient, double periodSamples)
    {
        int tail = Math.Min((int)(2 * periodSamples), transient.Samples.Length / 4);
        double tailPeak = Math.Sqrt(2 * TensorPrimitives.SumOfSquares(transient.Samples.AsSpan(^tail)) / tail);
        return transient.To > transient.Samples.Length - tail
            && tailPeak > 0.5 * Transient.Peak(transient.Samples.AsSpan(transient.From..transient.To));
    }
}
