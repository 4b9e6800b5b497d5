namespace SeamWatch.Formats;

/// <summary>Records of one channel that follow each other in time. Neighbours in the file share one extent.</summary>
internal sealed class RecordRun(ChannelId id, long offset, RecordHeader first)
{
    /// <summary>
    /// This and the half sample below are libmseed's tolerances, so that we find the gaps that other tools do.
    /// </summary>
    private const double RateTolerance = 1e-4;

    private readonly List<Extent> _extents = [new(offset, offset + first.Length)];
    private RecordHeader _last = first;
    private long _samples = first.SampleCount;
    private bool _hasExtras = first.HasExtras;

    public ChannelId Id => id;

    public RecordHeader First { get; } = first;

    /// <summary>How much later the last record says it is than the first record's time and rate make it.</summary>
    public double DriftSamples =>
        ((_last.StartTicks - First.StartTicks) / PeriodTicks) - (_samples - _last.SampleCount);

    private double PeriodTicks => TimeSpan.TicksPerSecond / First.RateHz;

    public bool IsContinuedBy(RecordHeader next) =>
        next.Coding.IsCounts == First.Coding.IsCounts
        && Math.Abs((next.RateHz / First.RateHz) - 1) < RateTolerance
        && Math.Abs(next.StartTicks - _last.StartTicks - (_last.SampleCount * PeriodTicks))
            <= Math.Max(PeriodTicks / 2, next.ResolutionTicks);

    public void Append(long at, RecordHeader record)
    {
        Append(new Extent(at, at + record.Length));
        (_last, _samples) = (record, _samples + record.SampleCount);
        _hasExtras |= record.HasExtras;
    }

    public void Append(RecordRun later)
    {
        later._extents.ForEach(Append);
        (_last, _samples) = (later._last, _samples + later._samples);
        _hasExtras |= later._hasExtras;
    }

    public Segment ToSegment() =>
        new(id, new DateTime(First.StartTicks, DateTimeKind.Utc), First.RateHz, _samples, First.Coding.IsCounts)
        {
            Extents = _extents,
            Extras = _hasExtras ? "extra headers, quality flags or digits of time below 100 ns" : null,
        };

    private void Append(Extent extent)
    {
        if (_extents[^1].End == extent.Offset)
        {
            _extents[^1] = _extents[^1] with { End = extent.End };
        }
        else
        {
            _extents.Add(extent);
        }
    }
}
