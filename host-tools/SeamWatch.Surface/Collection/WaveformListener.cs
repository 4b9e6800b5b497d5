using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>Joins the segments in a recording, which some other collector asked for, into waveforms.</summary>
internal sealed class WaveformListener(List<SampleRun> finished)
{
    private readonly Dictionary<int, (SampleRun Run, int LastCheck)> _open = [];

    public void Add(Message segment)
    {
        bool isOpen = _open.TryGetValue(segment.Node, out (SampleRun Run, int LastCheck) open);
        if ((isOpen && open.LastCheck == segment.Check) || SampleRun.Of(segment) is not { } piece)
        {
            return;
        }

        bool joined = isOpen && piece.Next - open.Run.Start < Waveforms.Longest && open.Run.TryAppend(piece);
        if (isOpen && !joined)
        {
            finished.Add(open.Run);
        }

        _open[segment.Node] = (joined ? open.Run : piece, segment.Check);
    }

    public void Finish()
    {
        finished.AddRange(_open.Values.Select(open => open.Run));
        _open.Clear();
    }
}
