using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>Fetches what a node holds of some inputs over a stretch of time, a segment at a time.</summary>
/// <param name="newRequest">Addresses a command to the node, under a fresh tag.</param>
internal sealed class WaveformDownload(IEnumerable<int> inputs, TimeRange range, Func<NodeCommand, Request> newRequest)
{
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(500);

    private readonly Queue<int> _inputs = new(inputs);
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
        if (SampleRun.Of(message) is not { } piece || piece.Input != _inputs.Peek() || piece.Start < _from.AddTicks(-1)
            || piece.Start > range.To.AddSeconds(1))
        {
            Fail("it sent a segment that makes no sense.");
            return;
        }

        if (Runs.Count == 0 || !Runs[^1].TryAppend(piece))
        {
            Runs.Add(piece);
        }

        // Half a sample early, so that the next sample in line is not missed by a rounding.
        _from = piece.Next.AddSeconds(-0.5 / piece.SampleRateHz);
        if (piece.Next >= range.To)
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
