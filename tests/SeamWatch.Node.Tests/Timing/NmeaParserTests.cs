using System.Globalization;
using System.Text;
using SeamWatch.Node.Timing;
using static SeamWatch.Simulation.GpsReceiver;

namespace SeamWatch.Node.Tests.Timing;

public class NmeaParserTests
{
    private const string Place = "5015.0,N,01901.0,E";

    private readonly List<string> _times = [];
    private readonly NmeaParser _parser;

    public NmeaParserTests() => _parser = new NmeaParser(0, 500, (ticks, leapSecond, _) => _times.Add(
        new DateTime(ticks)
            .ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture) + (leapSecond ? " leap" : "")));

    [Theory]
    [InlineData($"GPRMC,123456,A,{Place},0,0,290224,,", "2024-02-29 12:34:56")]
    [InlineData($"BDRMC,235959.999999,A,{Place},0,0,311299,,,D", "1999-12-31 23:59:59.999")]
    [InlineData($"GNRMC,000000.2,A,{Place},0,0,010126,,,A,V", "2026-01-01 00:00:00.2")]
    [InlineData($"GARMC,235960.00,A,{Place},0,0,311216,,,A", "2016-12-31 23:59:59 leap")]
    [InlineData($"GPRMC,123456,V,{Place},0,0,290224,,", null)]
    [InlineData($"GPRMC,123456,A,{Place},0,0,290224,,,N", null)]
    [InlineData($"GPRMC,123456,A,{Place},0,0,290224,,,E", null)]
    [InlineData($"GPRMC,123456,A,{Place},0,0,000000,,", null)]
    [InlineData($"GPRMC,123456,A,{Place},0,0,290223,,", null)]
    [InlineData($"GPRMC,123456,A,{Place},0,0,,,", null)]
    [InlineData($"GPRMC,123460,A,{Place},0,0,290224,,", null)]
    [InlineData($"GPRMC,243456,A,{Place},0,0,290224,,", null)]
    [InlineData($"GPRMC,1234567,A,{Place},0,0,290224,,", null)]
    [InlineData($"GPRMC,,A,{Place},0,0,290224,,", null)]
    [InlineData($"PGRMC,123456,A,{Place},0,0,290224,,", null)]
    [InlineData("GPZDA,123456,29,02,2024,00,00", null)]
    [InlineData($"GPGGA,123456,{Place},1,08,1.0,250,M,,M,,", null)]
    public void A_time_needs_a_fix_and_a_real_date(string body, string? expected)
    {
        Push(Sentence(body));

        Assert.Equal(expected, _times.SingleOrDefault());
    }

    [Fact]
    public void A_receiver_without_RMC_is_read_from_ZDA_and_the_fix_in_GGA()
    {
        Push(Gga("120000", 1) + Sentence("GPZDA,120000,29,02,2024,00,00") + Sentence("GPZDA,120001,29,02,2024,00,00")
            + Gga("120001", 0));

        Assert.Equal(["2024-02-29 12:00:00"], _times);
    }

    [Fact]
    public void ZDA_may_come_before_the_sentence_that_gives_the_fix()
    {
        Push(Sentence("GPZDA,120000,29,02,2024,00,00") + Gga("120000", 1) + Sentence("GPZDA,120001,29,02,2024,00,00")
            + Gga("120001", 1));

        Assert.Equal(["2024-02-29 12:00:01"], _times);
    }

    [Fact]
    public void Yesterdays_date_is_not_lent_to_a_time_after_midnight()
    {
        Push(Rmc("235958", "311225") + Gga("235959", 1) + Gga("000000", 1) + Rmc("000000", "010126"));

        Assert.Equal(["2025-12-31 23:59:58", "2025-12-31 23:59:59", "2026-01-01 00:00:00"], _times);
    }

    [Fact]
    public void Dead_reckoning_is_no_fix_and_a_lost_fix_takes_the_date_with_it()
    {
        Push(Rmc("120000", "311225") + Gga("120001", 6));
        Assert.False(_parser.HasFix);

        Push(Gga("120002", 1));
        Assert.Single(_times);
    }

    [Fact]
    public void A_date_is_not_lent_across_a_silence()
    {
        Push(Rmc("120000", "311225"));
        Push(Gga("120001", 1), sample: 86_401 * 500);

        Assert.Single(_times);
    }

    [Fact]
    public void A_receiver_that_reports_five_times_a_second_gives_each_second_once()
    {
        Push(string.Concat(
            "120000.6 120000.8 120001.0 120001.2".Split().Select(time => Gga(time, 1) + Rmc(time, "010126"))));

        Assert.Equal(["2026-01-01 12:00:00.6", "2026-01-01 12:00:01"], _times);
    }

    [Theory]
    [InlineData("\r\n")]
    [InlineData("\n")]
    [InlineData("\r")]
    [InlineData("")]
    [InlineData(" \r\n")]
    [InlineData("\u00b5b\u0001\u0007$$GP")]
    public void The_result_is_the_same_wherever_the_stream_is_split(string between)
    {
        string stream = Rmc("120000", "010126").Trim() + between + Sentence("GPGSV,1,1,00") + Gga("120001", 1);
        for (int split = 0; split <= stream.Length; split++)
        {
            _times.Clear();
            Push(stream[..split]);
            Push(stream[split..]);

            Assert.Equal(["2026-01-01 12:00:00", "2026-01-01 12:00:01"], _times);
        }

        Assert.Equal(0, _parser.BadSentences);
    }

    [Fact]
    public void No_flipped_bit_gives_a_wrong_time()
    {
        string good = Rmc("120000", "010126");
        for (int bit = 0; bit < 8 * good.Length; bit++)
        {
            char[] bad = [.. good];
            bad[bit / 8] ^= (char)(1 << (bit % 8));
            Push(new string(bad) + "\n");
        }

        Assert.All(_times, time => Assert.Equal("2026-01-01 12:00:00", time));
        Assert.InRange(_parser.BadSentences, 300, 8 * good.Length);
    }

    [Fact]
    public void Fuzzed_input_neither_throws_nor_allocates_and_the_parser_recovers()
    {
        var random = new Random(7);
        long lastTicks = 0;
        var parser =
            new NmeaParser(new DateTime(2026, 1, 1).Ticks, 500, (ticks, _, _) => lastTicks = new DateTime(ticks).Ticks);
        byte[] stream = Encoding.Latin1.GetBytes(
            string.Concat(Enumerable.Range(0, 40_000).Select(_ => Fuzzed(random))) + "\n" + Rmc("010203", "040527"));
        parser.Push(stream, 0, 10_000, 0);

        long allocated = GC.GetAllocatedBytesForCurrentThread();
        for (int at = 10_000, count; at < stream.Length; at += count)
        {
            count = Math.Min(random.Next(300), stream.Length - at);
            parser.Push(stream, at, count, at);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - allocated);
        Assert.Equal(new DateTime(2027, 5, 4, 1, 2, 3).Ticks, lastTicks);
        Assert.InRange(parser.SoundSentences, 10_000, 40_000);
    }

    [Fact]
    public void The_calendar_agrees_with_the_frameworks()
    {
        for (var day = new DateTime(1899, 1, 1); day.Year < 2201; day = day.AddDays(1))
        {
            Assert.Equal(day.Ticks, Node.Timing.Calendar.ToTicks(day.Year, day.Month, day.Day));
            Assert.Equal(
                -1, Node.Timing.Calendar.ToTicks(day.Year, day.Month, DateTime.DaysInMonth(day.Year, day.Month) + 1));
        }
    }

    /// <summary>Mostly damaged sentences with good checksums, since noise alone never gets past the checksum.</summary>
    private static string Fuzzed(Random random)
    {
        string[] bodies =
        [
            $"GPRMC,235959.00,A,{Place},0,0,311226,,,A", $"GPGGA,235959,{Place},1,08", $"GPGLL,{Place},235959.5,A,A",
            "GPZDA,235960,31,12,2026,00,00",
        ];
        var text = new StringBuilder(bodies[random.Next(bodies.Length)]);
        for (int edit = random.Next(4); edit > 0; edit--)
        {
            int at = random.Next(text.Length + 1);
            char letter = random.Next(4) == 0 ? (char)random.Next(256) : "0123456789,,,.-*$A"[random.Next(18)];
            text.Remove(at, Math.Min(random.Next(3), text.Length - at))
                .Insert(at, $"{letter}", random.Next(9) == 0 ? random.Next(150) : 1);
        }

        string sentence = Sentence(text.ToString());
        return random.Next(5) == 0 ? sentence[..random.Next(sentence.Length)] : sentence;
    }

    private static string Rmc(string time, string date) => Sentence($"GPRMC,{time},A,{Place},0,0,{date},,,A");

    private static string Gga(string time, int fix) => Sentence($"GPGGA,{time},{Place},{fix},08,1.0,250,M,,M,,");

    private void Push(string text, long sample = 0) =>
        _parser.Push(Encoding.Latin1.GetBytes(text), 0, text.Length, sample);
}
