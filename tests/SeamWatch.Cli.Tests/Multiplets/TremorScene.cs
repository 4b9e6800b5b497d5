using SeamWatch.Analysis;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Mine;
using SeamWatch.Surface;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests.Multiplets;

/// <summary>
/// The virtual mine's tremors as eight stations record them, two with three components. The onsets are the true ones
/// with a random error, so that nothing here depends on the node's picker.
/// </summary>
internal sealed class TremorScene
{
    private const double RateHz = 1000, Gain = 2e8, Vp = 4000, Vs = 2300, PickErrorSeconds = 0.001;
    private const int Before = 100, After = 500;

    private static readonly DateTime Start = new(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);

    private readonly List<(int Tremor, Station Station, DateTime Onset, Waveform[] Waveforms)> _heard = [];

    /// <param name="velocityError">How wrong the site's velocities are, as a share.</param>
    public TremorScene(int minutes, int seed, double velocityError = 0)
    {
        var mine = new VirtualMine(new MineModel(Vp, Vs, 2500, new Point3(0, 0, -800), 250, Face: null), seed);
        Tremor[] all = [.. mine.SourcesUntil((minutes * 60) - 2).OfType<Tremor>().OrderBy(tremor => tremor.Seconds)];
        Tremors = [.. all.Where(
            tremor => tremor.Seconds > 1 && all.Count(other => Math.Abs(other.Seconds - tremor.Seconds) < 1) == 1)];
        Site = new Site
        {
            Rock = new Rock
            {
                VpMetresPerSecond = Vp * (1 + velocityError),
                VsMetresPerSecond = Vs * (1 + velocityError),
            },
            Stations = [.. Enumerable.Range(0, 8).Select(MakeStation)],
        };
        var random = new Random(seed);
        foreach (Station station in Site.Stations)
        {
            Point3 at = station.PositionAt(Start);
            int[][] counts = [.. station.Channels.Select(channel => Record(mine, at, channel, minutes, random.Next()))];
            foreach ((int index, Tremor tremor) in Tremors.Index())
            {
                double seconds =
                    tremor.Seconds + (tremor.Position.DistanceTo(at) / Vp) + (PickErrorSeconds * random.Gaussian());
                int first = (int)(seconds * RateHz) - Before;
                _heard.Add((index, station, Start.AddSeconds(seconds),
                    [.. station.Channels.Zip(counts, (channel, samples) => new Waveform(
                    station.Name, channel.Name, Start.AddMilliseconds(first), RateHz, Gain,
                        samples[first..(first + Before + After)]))]));
            }
        }
    }

    public Site Site { get; }

    /// <summary>Those that overlap no other, in order of time.</summary>
    public Tremor[] Tremors { get; }

    public Tremor TruthOf(DateTime time) =>
        Tremors.MinBy(tremor => Math.Abs((time - Start).TotalSeconds - tremor.Seconds));

    /// <summary>A new archive that has every detection, and no waveform yet.</summary>
    public Archive Detect(string path)
    {
        var archive = Archive.OpenOrCreate(path);
        archive.StoreSite(Site);
        archive.Write(() =>
        {
            foreach ((int tremor, Station station, DateTime onset, _) in _heard)
            {
                archive.Execute(
                    """
                    INSERT INTO detections (node, stream, sequence, input, station, channel, time,
                        time_quality, time_error_s,
                        duration_s, snr, polarity, frequency_hz, counts_per_m_per_s, energy_m2_per_s,
                        clipped, cut_short)
                    VALUES (?1, 1, ?2, 0, ?3, 'Z', ?4, 'locked', ?5, 0.4, 100, 1, 50, ?6, 1e-10, 0, 0)
                    """,
                    station.Node, tremor, station.Name, onset, PickErrorSeconds, Gain);
            }

            archive.MarkChanged(new TimeRange(Start, _heard.Max(heard => heard.Onset)));
        });
        Processor.CatchUp(archive, Site);
        return archive;
    }

    /// <summary>Stores the waveforms that are wanted, by tremor and node.</summary>
    public void Store(Archive archive, Func<int, int, bool> wanted)
    {
        archive.Write(() =>
        {
            foreach (Waveform waveform in _heard.Where(heard => wanted(heard.Tremor, heard.Station.Node))
                .SelectMany(heard => heard.Waveforms))
            {
                archive.StoreWaveform(waveform);
                archive.MarkChanged(new TimeRange(waveform.Start, waveform.End));
            }
        });
    }

    private static Station MakeStation(int index) => new()
    {
        Name = $"G{index + 1}",
        Node = index + 1,
        XMetres = 420 * double.CosPi(index / 4.0),
        YMetres = 420 * double.SinPi(index / 4.0),
        ZMetres = index % 2 == 0 ? -850 : -500,
        Channels = [.. new (string Name, double Azimuth, double Dip)[] { ("Z", 0, -90), ("N", 0, 0), ("E", 90, 0) }
            .Take(index is 0 or 3 ? 3 : 1)
            .Select((axis, input) => new Channel
            {
                Name = axis.Name, Input = input, AzimuthDegrees = axis.Azimuth, DipDegrees = axis.Dip,
                    CountsPerMetrePerSecond = Gain,
            })],
    };

    private static int[] Record(VirtualMine mine, Point3 at, Channel channel, int minutes, int seed)
    {
        int[] counts = new int[(int)(minutes * 60 * RateHz)];
        new GeophoneSignal(mine, new Geophone(at, channel.Axis, Mounting.Rock, RateHz, Gain),
            Oscillator.Perfect(RateHz), seed).Read(counts);
        return counts;
    }
}
