using System.Runtime.InteropServices;

namespace SeamWatch.Formats;

/// <param name="RateHz">If the row states it.</param>
internal readonly record struct CsvSample(long Ticks, double Value, double? RateHz, long Line);

/// <summary>
/// Cuts one channel's timed samples into evenly sampled segments, and moves their values to a temporary
/// file a block at a time. Where no rate is stated, the first block gives the usual step and each segment's
/// whole length gives its rate.
/// </summary>
internal sealed class CsvChannel(ChannelId id, FileStream samples, string name)
{
    private const int BlockSamples = 2048;

    private readonly List<CsvSample> _pending = [];
    private readonly List<Stretch> _stretches = [];
    private double? _usualStepTicks;
    private bool _isCounts = true;

    /// <summary>Returns how many more segments the channel is now known to have.</summary>
    public int Add(CsvSample sample)
    {
        int before = _stretches.Count;
        _isCounts &= sample.Value == (int)sample.Value;
        _pending.Add(sample);
        if (_pending.Count == BlockSamples)
        {
            Flush();
        }

        return _stretches.Count - before;
    }

    public IEnumerable<Segment> Finish()
    {
        Flush();

        // A short stretch says little of its rate, so the longest speaks for those that it fits.
        double longestHz = RateOf(_stretches.MaxBy(stretch => stretch.Count)!);
        return _stretches.Select(stretch => ToSegment(
            stretch,
            stretch.First.RateHz is null && stretch.FirstStray(longestHz) is null ? longestHz : RateOf(stretch)));
    }

    private void Flush()
    {
        _usualStepTicks ??= UsualStepTicks();
        long offset = samples.Position;
        samples.Write(MemoryMarshal.AsBytes(_pending.Select(sample => sample.Value).ToArray().AsSpan()));
        foreach (CsvSample sample in _pending)
        {
            if (_stretches.Count == 0 || !Continues(_stretches[^1], sample))
            {
                _stretches.Add(new Stretch(sample));
            }

            _stretches[^1].Add(sample, offset);
            offset += sizeof(double);
        }

        _pending.Clear();
    }

    /// <summary>
    /// The mean of the steps near the median: gaps are left out, and the rounding of times averages away.
    /// </summary>
    private double? UsualStepTicks()
    {
        long[] steps =
            [.. _pending.Zip(_pending.Skip(1), (one, next) => next.Ticks - one.Ticks).Where(step => step > 0).Order()];
        return steps.Length == 0 ? null : steps.Where(step => step <= 1.5 * steps[(steps.Length - 1) / 2]).Average();
    }

    private bool Continues(Stretch stretch, CsvSample sample)
    {
        if (sample.RateHz != stretch.First.RateHz)
        {
            return false;
        }

        if (sample.RateHz is double rateHz)
        {
            return Math.Abs(stretch.SamplesTo(sample, rateHz) - stretch.Count) <= 0.5;
        }

        long step = sample.Ticks - stretch.Last.Ticks;
        return step > 0 && step >= 0.5 * _usualStepTicks
            ? step <= 1.5 * _usualStepTicks
            : throw Bad(
                sample, $"the time is not a sample after that of line {stretch.Last.Line}. The rows must be in order, "
                + "at one rate, and their times must have enough decimals to tell them apart.");
    }

    private double RateOf(Stretch stretch)
    {
        if (stretch.First.RateHz is double stated)
        {
            return stated;
        }

        // The steps differ by as much as the times were rounded, and that bounds the error of the whole length.
        double lengthTicks = stretch.Last.Ticks - stretch.First.Ticks;
        double tolerance = ((stretch.LongestStep - stretch.ShortestStep) / lengthTicks) + 1e-15;
        return stretch.Count > 1
            ? SampleRates.Simplest((stretch.Count - 1) * TimeSpan.TicksPerSecond / lengthTicks, tolerance)
            : throw Bad(stretch.First, "one sample gives no rate. Add a column sample_rate_hz.");
    }

    private Segment ToSegment(Stretch stretch, double rateHz)
    {
        if (stretch.FirstStray(rateHz) is CsvSample stray)
        {
            throw Bad(stray, "the samples are not evenly spaced: this one is over half a step from its place.");
        }

        return Segment.IsPlausible(stretch.First.Ticks, rateHz, stretch.Count)
            ? new Segment(id, new DateTime(stretch.First.Ticks, DateTimeKind.Utc), rateHz, stretch.Count, _isCounts)
            {
                Extents = stretch.Extents,
                Coding = SampleCoding.Native,
            }
            : throw Bad(stretch.First, "the time, or the step between times, is not a possible one.");
    }

    private InvalidDataException Bad(CsvSample sample, string cause) => new($"{name}, line {sample.Line}: {cause}");

    private sealed class Stretch(CsvSample first)
    {
        /// <summary>Samples kept to check the spacing: each of the first, then ever fewer.</summary>
        private readonly List<(long Index, CsvSample Sample)> _checks = [];

        public CsvSample First { get; } = first;

        public CsvSample Last { get; private set; }

        public long Count { get; private set; }

        public long ShortestStep { get; private set; } = long.MaxValue;

        public long LongestStep { get; private set; }

        public List<Extent> Extents { get; } = [];

        public void Add(CsvSample sample, long offset)
        {
            if (Count > 0)
            {
                ShortestStep = Math.Min(ShortestStep, sample.Ticks - Last.Ticks);
                LongestStep = Math.Max(LongestStep, sample.Ticks - Last.Ticks);
            }

            if (Count == 0 || Count > _checks[^1].Index * 1.02)
            {
                _checks.Add((Count, sample));
            }

            if (Count == 0 || Extents[^1].End != offset)
            {
                Extents.Add(new Extent(offset, offset));
            }

            Extents[^1] = Extents[^1] with { End = offset + sizeof(double) };
            (Last, Count) = (sample, Count + 1);
        }

        public double SamplesTo(CsvSample sample, double rateHz) =>
            (sample.Ticks - First.Ticks) * rateHz / TimeSpan.TicksPerSecond;

        /// <summary>The first sample that this rate puts over half a step from its stated time.</summary>
        public CsvSample? FirstStray(double rateHz) => _checks.Append((Index: Count - 1, Sample: Last))
            .Where(check => Math.Abs(SamplesTo(check.Sample, rateHz) - check.Index) > 0.5)
            .Select(check => (CsvSample?)check.Sample)
            .FirstOrDefault();
    }
}
