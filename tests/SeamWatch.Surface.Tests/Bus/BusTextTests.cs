using System.Text;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Tests.Bus;

public class BusTextTests
{
    private const string SlcanText =
        "\r\aZ\rT1ABCDEF0201FF\r\nt2A5201FF\rT000000010EA5F\rx000000021AA\rT00000003201\rhello\r";
    private const string SocketcandText =
        "< hi >< frame 1ABCDEF0 12.000345 01FF >\n"
        + "< frame 2A5 1.0 01 >< error bus off >< frame 00000001 1.0  >< send 00000002 1 a >< what >";
    private const string CandumpText = """
        (1700000000.000345) can0 1ABCDEF0#01.FF R
        (1700000000.000345) can0 2A5#01FF
        (1700000000.000345) can0 00000009#R2
        (1700000000.000345) can0 00000009##1AABB
        (1700000000.000345) can0 20000040#0000000000000000
        (1700000000.000345) can0 00000009#ABC
        (1700000001.999999999) can0 00000001#0102030405060708_9
        """;

    private static readonly BusFrame First = BusFrame.Of(0x1ABCDEF0, [0x01, 0xFF]);

    private static List<BusFrame> Read(string dialect, BusCounters counters, params byte[][] reads)
    {
        if (dialect == CandumpText)
        {
            return
            [
                .. Candump.Read(new MemoryStream([.. reads.SelectMany(read => read)]), counters)
                    .Select(line => line.Frame),
            ];
        }

        List<BusFrame?> frames = [];
        LineSplitter splitter = dialect == SlcanText
            ? new(Slcan.Endings, counters, line => frames.Add(Slcan.Parse(line, counters)))
            : new(Socketcand.Endings, counters, line => frames.Add(Socketcand.Parse(Socketcand.Words(line), counters)));
        Array.ForEach(reads, read => splitter.Feed(read));
        return [.. frames.OfType<BusFrame>()];
    }

    [Theory]
    [InlineData(SlcanText, 0xAA, 2)]
    [InlineData(SocketcandText, 0x0A, 1)]
    public void A_stream_reads_the_same_wherever_it_is_split(string text, byte last, int unreadable)
    {
        byte[] bytes = Encoding.ASCII.GetBytes(text);
        for (int split = 0; split <= bytes.Length; split++)
        {
            var counters = new BusCounters();
            Assert.Equal(
                [First, BusFrame.Of(1, []), BusFrame.Of(2, [last])],
                Read(text, counters, bytes[..split], bytes[split..]));
            Assert.Equal((1, unreadable), (counters.Foreign, counters.Unreadable));
        }
    }

    [Fact]
    public void A_log_gives_our_frames_and_counts_the_rest()
    {
        var counters = new BusCounters();
        Assert.Equal(
            [
                (First, DateTime.UnixEpoch.AddTicks(17_000_000_000_003_450)),
                (BusFrame.Of(1, [1, 2, 3, 4, 5, 6, 7, 8]), DateTime.UnixEpoch.AddTicks(17_000_000_019_999_999)),
            ],
            Candump.Read(new MemoryStream(Encoding.UTF8.GetBytes("\uFEFF" + CandumpText)), counters));
        Assert.Equal((3, 1, 1), (counters.Foreign, counters.Errors, counters.Unreadable));
    }

    [Theory]
    [InlineData(SlcanText)]
    [InlineData(SocketcandText)]
    [InlineData(CandumpText)]
    public void Damaged_text_never_throws_or_spoils_what_follows(string text)
    {
        var random = new Random(4);
        byte[] clean = Encoding.ASCII.GetBytes(text);
        List<BusFrame> expected = Read(text, new BusCounters(), clean);
        for (int round = 0; round < 3000; round++)
        {
            byte[] damaged = clean[..random.Next(1, clean.Length)];
            for (int hit = random.Next(8); hit >= 0; hit--)
            {
                damaged[random.Next(damaged.Length)] =
                    round % 2 == 0 ? (byte)random.Next(256) : clean[random.Next(clean.Length)];
            }

            List<BusFrame> frames = Read(text, new BusCounters(), damaged, "\n"u8.ToArray(), clean);
            Assert.Equal(expected, frames.TakeLast(expected.Count));
            Assert.All(frames, frame => Assert.True(frame is { Length: >= 0 and <= 8, Id: >= 0 and < 1 << 29 }));
        }
    }

    [Fact]
    public void An_endless_line_takes_no_memory()
    {
        var counters = new BusCounters();
        var splitter = new LineSplitter(Slcan.Endings, counters, _ => Assert.Fail("The line should be dropped."));
        byte[] letters = Encoding.ASCII.GetBytes(new string('T', 1 << 20));
        long before = GC.GetAllocatedBytesForCurrentThread();
        splitter.Feed(letters);
        splitter.Feed("\r"u8);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
        Assert.Equal(1, counters.Unreadable);
    }

    [Theory]
    [InlineData("can0")]
    [InlineData("slcan:")]
    [InlineData("slcan:COM3,bitrate=800000")]
    [InlineData("socketcan:../eth0")]
    [InlineData("socketcand:gateway:70000/can0")]
    [InlineData("socketcand:gateway:29536/can0 >< send")]
    public void A_wrong_address_is_refused(string text) => Assert.Throws<FormatException>(() => BusAddress.Parse(text));
}
