using System.Globalization;
using System.Text;

namespace SeamWatch.Simulation;

/// <summary>
/// A GPS receiver as a node hears it: a pulse on each UTC second, then a burst of sentences about it.
/// </summary>
/// <param name="startUtc">The true time of the node's sample 0.</param>
internal sealed class GpsReceiver(DateTime startUtc, int seed = 0)
{
    private const string Position = "5015.0000,N,01901.0000,E";

    private readonly Random _random = new(seed);
    private readonly PriorityQueue<byte[]?, double> _due = new();
    private DateTime _nextPulse = new(
        (startUtc.Ticks + TimeSpan.TicksPerSecond - 1) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond,
        DateTimeKind.Utc);

    /// <summary>Without a fix the sentences are void, and the pulses go on.</summary>
    public bool HasFix { get; set; } = true;

    public bool PpsConnected { get; set; } = true;

    public bool NmeaConnected { get; set; } = true;

    /// <summary>The standard deviation of a pulse's time.</summary>
    public double JitterSeconds { get; set; }

    public double CableDelaySeconds { get; set; }

    /// <summary>From a pulse to the first byte of its burst.</summary>
    public double SentenceDelaySeconds { get; set; } = 0.1;

    /// <summary>Sentences about satellites that go ahead of the time, at 73 ms each.</summary>
    public int SatelliteSentences { get; set; }

    /// <summary>The most that the node gets in one read of the 9600 baud line.</summary>
    public int BytesPerRead { get; set; } = 80;

    /// <summary>The midnight before which 23:59:60 is put in.</summary>
    public DateTime? LeapSecondAt { get; set; }

    /// <summary>1024 for a receiver that has missed a rollover.</summary>
    public int WeeksBehind { get; set; }

    /// <summary>How far ahead the sentences are, as when a cold receiver has an old count of leap seconds.</summary>
    public int SecondsAhead { get; set; }

    /// <summary>Adds the '$', the checksum and the line's end.</summary>
    public static string Sentence(string body) => $"${body}*{body.Aggregate(0, (sum, c) => sum ^ c):X2}\r\n";

    /// <summary>Hands over, in order, all that has fallen due since the last call.</summary>
    /// <param name="pps">Takes a pulse's position among the samples, in Q16.</param>
    /// <param name="nmea">Takes bytes, offset, count and the sample at which they are read.</param>
    public void Play(Oscillator oscillator, double untilSeconds, Action<long> pps, Action<byte[], int, int, long> nmea)
    {
        for (; (_nextPulse - startUtc).TotalSeconds <= untilSeconds; _nextPulse = _nextPulse.AddSeconds(1))
        {
            Schedule((_nextPulse - startUtc).TotalSeconds);
        }

        while (_due.TryPeek(out byte[]? bytes, out double seconds) && seconds <= untilSeconds)
        {
            _due.Dequeue();
            if (bytes == null)
            {
                pps(oscillator.SampleQ16At(seconds));
            }
            else
            {
                nmea(bytes, 0, bytes.Length, (long)oscillator.SampleAt(seconds));
            }
        }
    }

    private void Schedule(double pulseSeconds)
    {
        const double BytesPerSecond = 960;
        if (PpsConnected)
        {
            double jitter = JitterSeconds * Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble()))
                * Math.Cos(Math.Tau * _random.NextDouble());
            _due.Enqueue(null, pulseSeconds + CableDelaySeconds + jitter);
        }

        if (NmeaConnected)
        {
            double seconds = pulseSeconds + SentenceDelaySeconds;
            foreach (byte[] read in Encoding.ASCII.GetBytes(Burst()).Chunk(BytesPerRead))
            {
                seconds += read.Length / BytesPerSecond;
                _due.Enqueue(read, seconds);
            }
        }
    }

    private string Burst()
    {
        DateTime said = _nextPulse.AddSeconds(SecondsAhead - (_nextPulse >= LeapSecondAt ? 1 : 0));
        string time = _nextPulse == LeapSecondAt ? "235960" : said.ToString("HHmmss", CultureInfo.InvariantCulture);
        string date = said.AddDays(-7 * WeeksBehind).ToString("ddMMyy", CultureInfo.InvariantCulture);
        IEnumerable<string> satellites = Enumerable.Range(0, SatelliteSentences)
            .Select(_ => Sentence("GPGSV,3,1,12,02,17,308,41,12,07,344,39,14,22,228,45,25,61,083,46"));
        return string.Concat(satellites)
            + Sentence($"GNRMC,{time}.00,{(HasFix ? 'A' : 'V')},{Position},0.0,,{date},,,{(HasFix ? 'A' : 'N')}");
    }
}
