using SeamWatch.Analysis;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Cli.Location;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Tests;

/// <summary>Events from the Elk Creek and Rutford records, against what has been published of them.</summary>
public class RealEventsTests
{
    private static readonly Point3[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>
    /// Only the first burst has waveforms. The others' picks are given made-up triggers on their codas.
    /// </summary>
    [TheoryNeeds(Needs.SharedData)]
    [InlineData(3048, 2042.0)]
    [InlineData(4000, null)]
    public void Each_burst_is_one_tremor_though_no_one_velocity_fits_it(double vp, double? vs)
    {
        var random = new Random(1);
        foreach (List<TablePick> picks in Bursts().Values)
        {
            List<Station> stations = [.. picks.Select(pick => pick.Station).Distinct()];
            Trigger At(TablePick pick, double laterSeconds, double peak) => new(
                0, stations.IndexOf(pick.Station), 0, (pick.Time - picks[0].Time).TotalSeconds + laterSeconds, 0.003)
            {
                DurationSeconds = peak,
                Peak = peak,
            };
            IEnumerable<Trigger> triggers =
                picks.SelectMany(pick => new[] { At(pick, 0, 2), At(pick, 2 + (3 * random.NextDouble()), 0.1) });
            var network = new Network(
                [.. stations.Select(station => new Listener(station.PositionAt(default)))], new VelocityModel(vp, vs),
                new LocatorSettings());

            Assert.True(Associator.Group(triggers, network) is [{ Kind: EventKind.Tremor, Explained: true }],
                $"The burst of {picks[0].Time}.");
        }
    }

    [FactNeeds(Needs.SharedData)]
    public void S_from_the_waveforms_is_near_the_analysts()
    {
        ILookup<string,
        Trace> traces = WaveformFile.Read(Shared("event_1.mseed"), _ => { }).ToLookup(trace => trace.Id.Station);
        List<TablePick> picks = Bursts()["1"];
        List<double> misses = [];
        foreach (TablePick s in picks.Where(pick => pick.Phase == Phase.S))
        {
            DateTime p = picks.Single(pick => pick.Station == s.Station && pick.Phase == Phase.P).Time;
            Trace first = traces[s.Station.Name].First();
            double pSample = (p - first.Start).TotalSeconds * first.SampleRateHz;
            double[] Level(Trace trace)
            {
                double offset = trace.Samples.Take((int)pSample).Average();
                return [.. trace.Samples.Select(sample => sample - offset)];
            }

            if (GroundMotion.From([.. Axes.Zip(traces[s.Station.Name].Select(Level))], first.SampleRateHz)!.Analyse(
                pSample, 1)
                is { SMinusPSeconds: double lag })
            {
                misses.Add(lag - (s.Time - p).TotalSeconds);
            }
        }

        Assert.Equal(7, misses.Count);
        Assert.InRange(misses.Max(Math.Abs), 0, 0.026);
        Assert.Equal(6, misses.Count(miss => Math.Abs(miss) < 0.011));
    }

    [FactNeeds(Needs.SharedData)]
    public void Replay_gives_one_tremor_for_the_first_burst_near_the_published_place_and_energy()
    {
        using var folder = new ScratchFolder();
        string archive = folder.PathOf("burst.db");
        Tool.Run("replay", Shared("event_1.mseed"), "--stations", Shared("stations.csv"), "--vp", "3048", "--vs",
            "2042", "--gain", "1", "--db", archive);
        var burst = Assert.Single(Tool.Rows("events", "--db", archive));

        Assert.Equal(("tremor", "15"), (burst["kind"], burst["stations"]));
        Assert.InRange(double.Hypot(burst.Number("x_m") - 11471, burst.Number("y_m") - 5589), 0, 150);
        Assert.InRange(burst.Number("energy_j"), 4.03e5 / 3, 4.03e5 * 3);
        Assert.Empty(Tool.Rows("events", "--db", archive, "--kind", "ae"));
        Assert.Empty(Tool.Rows("events", "--db", archive, "--from", "2010-12-04T00:37:11Z"));
    }

    /// <summary>The first 26 s; the whole ten minutes are in the icequakes benchmark.</summary>
    [FactNeeds(Needs.SharedData)]
    public void Replay_puts_Rutfords_icequakes_at_the_bed_and_the_reference_within_100_m()
    {
        using var folder = new ScratchFolder();
        (string record, string archive) = (folder.PathOf("short.mseed"), folder.PathOf("ice.db"));
        WaveformWriter.Write(
            record,
            [.. Icequakes.Files.Select(file => WaveformFile.Read(file, _ => { })[0])
                .Select(trace => trace with { Samples = trace.Samples[..26_000] })],
            _ => { });
        Icequakes found = Icequakes.Replay([record], archive, withS: true);

        Assert.InRange(found.AtBed, 3, 8);
        Assert.InRange(found.ReferenceMissMetres, 0, 100);
    }

    private static string Shared(string name) => Repository.SharedData($"mine-elk-creek/{name}");

    private static OrderedDictionary<string, List<TablePick>> Bursts() => ArrivalTable.Read(
        Shared("burst_arrivals.csv"),
        NetworkOptions.FromTable(Shared("stations.csv"), new Rock { VpMetresPerSecond = 3048 }), _ => { });
}
