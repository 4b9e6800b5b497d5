using System.Buffers;
using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>Samples of one input with no gap among them, as a node sent them.</summary>
internal sealed class SampleRun
{
    private SampleRun(int node, WaveformSegment head, List<int> counts)
    {
        (Node, Input, GainShift, Counts) = (node, head.Input, head.GainShift, counts);
        Start = new DateTime(head.Ticks, DateTimeKind.Utc);
        SampleRateHz = head.SampleRateMilliHz / 1000.0;
        Next = Start.AddSeconds(counts.Count / SampleRateHz);
    }

    public int Node { get; }

    public int Input { get; }

    public DateTime Start { get; }

    /// <summary>
    /// The nominal rate. A crystal that is 50 ppm out puts a sample 50 µs out for each second after the start.
    /// </summary>
    public double SampleRateHz { get; }

    public int GainShift { get; }

    public List<int> Counts { get; }

    /// <summary>When the next sample is due, by the time of the last segment.</summary>
    public DateTime Next { get; private set; }

    /// <summary>The samples of a segment; null if it is malformed.</summary>
    public static SampleRun? Of(Message segment)
    {
        var head = new WaveformSegment();
        int[] samples = ArrayPool<int>.Shared.Rent(WaveformSegment.MaxSamples);
        int count = head.Read(segment.Fields(), segment.Bytes.Length, samples);
        SampleRun? run = count == 0 ? null : new SampleRun(segment.Node, head, [.. samples.AsSpan(0, count)]);
        ArrayPool<int>.Shared.Return(samples);
        return run;
    }

    /// <summary>Adds a piece if it carries on where this one ends.</summary>
    public bool TryAppend(SampleRun piece)
    {
        if ((piece.Input, piece.SampleRateHz, piece.GainShift) != (Input, SampleRateHz, GainShift)
            || Math.Abs((piece.Start - Next).TotalSeconds) * SampleRateHz >= 0.5)
        {
            return false;
        }

        Counts.AddRange(piece.Counts);
        Next = piece.Next;
        return true;
    }
}
