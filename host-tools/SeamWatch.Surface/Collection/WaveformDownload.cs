using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>Samples of one input with no gap among them, as a node sent them.</summary>
internal sealed record SampleRun(int Input, DateTime Start, double SampleRateHz, int GainShift, List<int> Counts);

/// <summary>Fetches what a node holds of some inputs over a stretch of time, a segment at a time.</summary>
/// <param name="newRequest">Addresses a command to the node, under a fresh tag.</param>
internal sealed class WaveformDownload(IEnumerable<int> inputs, TimeRange range, Func<NodeCommand, Request> newRequest)
{
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(500);

    private readonly Queue<int> _inputs = new(inputs);
    private readonly int[] _samples = new int[WaveformSegment.MaxSamples];
    private DateTime _from = range.From;
    private DateTime? _pendingSince;

    // A node whose ADC has stopped would say for ever that it is still recording.
    private int _pendingsLeft = 40 + (int)((range.To - range.From) / AskAgainAfter);

    public List<SampleRun> Runs { get; } = [];

    public bool Finished => _inputs.Count == 0;

    /// <summary>The command that has not been answered yet, if there is one.</summary>
    public Request? Open { get; private set; }

    /// <summary>Why it ended early, if it did.</summary>
    public string? Failure { get; private set; }

    public void Poll(PacedFrames output, DateTime now)
    {
        if (Finished || (now - _pendingSince)?.Duration() < AskAgainAfter)
        {
            return;
        }

        _pendingSince = null;
        Open ??= newRequest(new NodeCommand
        {
            Operation = Operation.Waveform,
            Key = _inputs.Peek(),
            Ticks = _from.Ticks,
            SpanMs = (int)Math.Ceiling((range.To - _from).TotalMilliseconds),
        });
        Open.Poll(output, now);
        if (Open.GivenUp)
        {
            Fail("it does not answer.");
        }
    }

    public void OnFrame(CanFrame frame, DateTime now) => Open?.OnFrame(frame, now);

    /// <returns>Whether this was the answer that it was waiting for.</returns>
    public bool OnMessage(Message message, DateTime now)
    {
        if (Finished || Open?.IsAnsweredBy(message) != true)
        {
            return false;
        }

        Open = null;
        if (message.Kind == MessageKind.Segment)
        {
            Append(message);
        }
        else if (message.AsReply() is { Outcome: Outcome.Refused } refusal)
        {
            Failure = refusal.Reason();
            NextInput();
        }
        else if (message.AsReply()?.Outcome == Outcome.Pending && _pendingsLeft-- > 0)
        {
            _pendingSince = now;
        }
        else
        {
            NextInput();
        }

        return true;
    }

    private void Append(Message message)
    {
        var segment = new WaveformSegment();
        int count = segment.Read(message.Fields(), message.Bytes.Length, _samples);
        var start = new DateTime(segment.Ticks, DateTimeKind.Utc);
        if (count == 0 || segment.SampleRateMilliHz > 5_000_000 || start < _from.AddTicks(-1) || start > range.To.AddSeconds(1))
        {
            Fail("it sent a segment that makes no sense.");
            return;
        }

        // The next request starts half a sample past the last, so the next sample in line comes half a sample later.
        double rateHz = segment.SampleRateMilliHz / 1000.0;
        bool follows = Runs.Count > 0 && (start - _from).TotalSeconds * rateHz < 1
            && (Runs[^1].Input, Runs[^1].SampleRateHz, Runs[^1].GainShift) == (_inputs.Peek(), rateHz, segment.GainShift);
        if (!follows)
        {
            Runs.Add(new SampleRun(_inputs.Peek(), start, rateHz, segment.GainShift, []));
        }

        Runs[^1].Counts.AddRange(_samples.AsSpan(0, count));
        _from = start.AddTicks((long)((count - 0.5) * TimeSpan.TicksPerSecond / rateHz));
        if (_from.AddSeconds(0.5 / rateHz) >= range.To)
        {
            NextInput();
        }
    }

    private void NextInput()
    {
        _inputs.Dequeue();
        _from = range.From;
    }

    private void Fail(string cause)
    {
        Failure = cause;
        _inputs.Clear();
    }
}
