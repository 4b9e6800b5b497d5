using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Board.Tests.Booting;

/// <summary>A 50 kbit/s cable from one board's CAN controller to the real collector and archive.</summary>
internal sealed class SurfaceEnd : IDisposable
{
    public const int NodeId = 7;
    public const int BitRate = 50_000;

    private readonly ScratchFolder _folder = new();
    private readonly Mcp2515Model _controller;
    private readonly DateTime _startUtc;
    private readonly Collector _collector;
    private double _seconds;
    private int _tag;

    public SurfaceEnd(Mcp2515Model controller, DateTime startUtc)
    {
        (_controller, _startUtc) = (controller, startUtc);
        Site site = SiteFile.Parse(
            $$"""
            { "rock": { "vp_m_per_s": 4000 },
              "stations": [{ "name": "G", "node": {{NodeId}}, "x_m": 0, "y_m": 0, "z_m": 0,
                             "channels": [{ "name": "Z", "input": 0, "counts_per_m_per_s": 1 }] }] }
            """,
            "site.json");
        Archive = Archive.OpenOrCreate(_folder.PathOf("archive.db"));
        _collector = new Collector(Archive, site, new CollectorOptions { BitsPerSecond = BitRate });
    }

    public Archive Archive { get; }

    public bool IsConnected { get; set; } = true;

    /// <summary>Frames waiting in the STM32's own controller, which shares the transceiver.</summary>
    public Queue<CanFrame> Mailboxes { get; } = [];

    private DateTime Now => _startUtc.AddSeconds(_seconds);

    public void Ask(NodeCommand command) => _collector.Relay(new Request(NodeId, ++_tag, command, BitRate).Frames, Now);

    /// <summary>Carries frames, the surface's first, until the given time.</summary>
    public void CatchUp(double seconds)
    {
        const double FrameSeconds = (double)CanWire.LongestBits / BitRate;
        for (var down = new CanFrame(); _seconds + FrameSeconds <= seconds;)
        {
            _seconds += FrameSeconds;
            _collector.Poll(Now);
            bool linked = IsConnected && _controller.BitRate == BitRate;
            if (_collector.TryNextFrame(down) && linked)
            {
                _controller.Hear(down);
            }
            else if (linked && (Mailboxes.Count > 0 ? Mailboxes.Dequeue() : _controller.Transmit()) is { } up)
            {
                _collector.Receive(up, Now);
            }
        }
    }

    public void Dispose()
    {
        Archive.Dispose();
        _folder.Dispose();
    }
}
