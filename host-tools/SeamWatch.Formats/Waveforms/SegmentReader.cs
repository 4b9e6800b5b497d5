using System.Numerics.Tensors;

namespace SeamWatch.Formats;

/// <summary>Reads one segment forward, holding a block or a record at a time. One thread may use each reader.</summary>
internal sealed class SegmentReader(FileWindow window, Segment segment)
{
    private const int BlockSamples = 4096;

    private double[] _block = [];
    private int[] _integers = [];
    private Memory<double> _unread;
    private int _extent = -1;
    private long _offset = long.MaxValue;
    private long _decoded;

    /// <summary>
    /// Fills <paramref name="into"/> unless the segment ends first, and returns how many samples it gave.
    /// </summary>
    public int Read(Span<double> into)
    {
        int filled = 0;
        while (Take(into.Length - filled) is { IsEmpty: false } samples)
        {
            samples.CopyTo(into[filled..]);
            filled += samples.Length;
        }

        return filled;
    }

    /// <summary>The same, as a node's converter would have given them.</summary>
    public int Read(Span<int> into, Counts scale)
    {
        int filled = 0;
        while (Take(into.Length - filled) is { IsEmpty: false } samples)
        {
            scale.Apply(samples, into[filled..]);
            filled += samples.Length;
        }

        return filled;
    }

    /// <summary>The next samples, in the reader's own buffer. Empty at the end.</summary>
    public ReadOnlySpan<double> Take(int most)
    {
        if (_unread.IsEmpty && most > 0 && _decoded < segment.SampleCount)
        {
            DecodeNext();
        }

        Memory<double> taken = _unread[..Math.Min(most, _unread.Length)];
        _unread = _unread[taken.Length..];
        return taken.Span;
    }

    private void DecodeNext()
    {
        if (_offset >= window.End)
        {
            (_offset, window.End) = ++_extent < segment.Extents.Count ? segment.Extents[_extent] : throw Changed();
        }

        long offset = _offset;
        _offset += segment.Coding is { } coding ? DecodeBare(coding) : DecodeRecord();
        if (!segment.IsCounts && !TensorPrimitives.IsFiniteAll<double>(_unread.Span))
        {
            int index = Array.FindIndex(_block, sample => !double.IsFinite(sample));
            throw window.Bad(offset, $"sample {_decoded + index} of {segment.Id} is not a finite number.");
        }

        _decoded += _unread.Length;
    }

    private int DecodeBare(SampleCoding coding)
    {
        int count = (int)Math.Min(BlockSamples, coding.MostSamplesIn(window.End - _offset));
        coding.Decode(window.At(_offset, count * coding.SampleBytes), Room(count));
        return count * coding.SampleBytes;
    }

    private int DecodeRecord()
    {
        RecordHeader record = RecordHeader.Read(window, _offset) ?? throw Changed();
        ReadOnlySpan<byte> payload = window.At(_offset + record.DataOffset, record.Length - record.DataOffset);
        if (!record.Coding.IsSteim)
        {
            record.Coding.Decode(payload, Room(record.SampleCount));
            return record.Length;
        }

        if (_integers.Length < record.SampleCount + Steim.SpareSamples)
        {
            _integers = new int[(2 * record.SampleCount) + Steim.SpareSamples];
        }

        if (Steim.Decode(payload, record.Coding, record.SampleCount, _integers) is { } fault)
        {
            throw window.Bad(_offset, $"the {record.Coding.Encoding} record is damaged: {fault}.");
        }

        TensorPrimitives.ConvertTruncating<int, double>(
            _integers.AsSpan(0, record.SampleCount), Room(record.SampleCount));
        return record.Length;
    }

    private Span<double> Room(int samples)
    {
        if (_block.Length < samples)
        {
            _block = new double[Math.Max(samples, 2 * _block.Length)];
        }

        _unread = _block.AsMemory(0, samples);
        return _unread.Span;
    }

    private InvalidDataException Changed() => window.Bad(_offset, "the file changed while it was being read.");
}
