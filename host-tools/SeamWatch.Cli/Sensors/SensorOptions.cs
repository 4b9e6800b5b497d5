using System.CommandLine;
using SeamWatch.Analysis.Sensors;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Sensors;

/// <param name="Sensitivity">The flat band's gain, if the source gives one.</param>
/// <param name="Source">Where the constants come from, in words.</param>
internal sealed record ChosenSensor(Sensor Sensor, double? Sensitivity, string Source)
{
    public IReadOnlyList<(double Hertz, double Amplitude)> Measured { get; init; } = [];

    public double? MisfitDb { get; init; }
}

/// <summary>The four ways to name a sensor: its constants, its mechanics, a measured curve, or an archive.</summary>
internal sealed class SensorOptions
{
    private const int MostPoints = 5000;
    private const double PoorMisfitDb = 1;

    private readonly Option<double?> _natural = Options.Positive("--natural-hz", "HZ", "The natural frequency.");
    private readonly Option<double?> _damping =
        Options.Positive("--damping", "SHARE", "Its damping, as a share of critical.", allowZero: true);
    private readonly Option<double?> _upper = Options.Positive("--upper-hz", "HZ", "A geophone's upper resonance.");
    private readonly Option<double?> _upperDamping =
        Options.Positive("--upper-damping", "SHARE", "Its damping.", allowZero: true);
    private readonly Option<double[]?> _masses = Options.Numbers(
        "--two-mass", "Q1,Q2,Q21,L2", "A geophone by its mechanics: k1/m1, k2/m2, k2/m1 and c/m2.",
        values => values is [> 0, > 0, > 0, >= 0] && values.Max() < 1e14);

    private readonly Option<string?> _curve = new("--curve")
    {
        Description = "A measured curve to fit: frequency_hz, and amplitude or amplitude_db.",
        HelpName = "CSV",
    };

    private readonly Option<string?> _archive =
        new("--db") { Description = "An archive, with --node or --station.", HelpName = "FILE" };
    private readonly Option<int?> _node =
        new("--node") { Description = "This node's last calibration.", HelpName = "N" };
    private readonly Option<int?> _input = new("--input") { Description = "The node's input (0).", HelpName = "I" };
    private readonly Option<string?> _station = new("--station")
    {
        Description = "The sensor that processing uses for this station's channel.",
        HelpName = "NAME[.CHANNEL]",
    };

    public void AddTo(Command command) => Array.ForEach<Option>(
        [_natural, _damping, _upper, _upperDamping, _masses, _curve, _archive, _node, _input, _station], command.Add);

    /// <param name="time">For an archive's sensor: the one in force then.</param>
    public ChosenSensor Read(ParseResult call, DateTime time)
    {
        bool Any(params Option[] options) => options.Any(option => call.GetResult(option) is not null);
        return (Any(_natural, _damping, _upper, _upperDamping), Any(_masses), Any(_curve),
            Any(_archive, _node, _input, _station)) switch
        {
            (true, false, false, false) => Checked(FromConstants(call)),
            (false, true, false, false) => Checked(FromMasses(call.GetValue(_masses)!)),
            (false, false, true, false) => FromCurve(call.GetValue(_curve)!, call.Warn),
            (false, false, false, true) => FromArchive(call, time),
            _ => throw new UsageException(
                "name the sensor in one way: --natural-hz and --damping, --two-mass, --curve, or --db."),
        };
    }

    private static ChosenSensor Checked(ChosenSensor chosen) =>
        chosen.Sensor.Fault is { } fault ? throw new UsageException(fault) : chosen;

    private static ChosenSensor FromMasses(double[] values)
    {
        (Sensor sensor, double gain) = new TwoMassGeophone(values[0], values[1], values[2], values[3]).ToSensor();
        return new ChosenSensor(sensor, gain, "two masses");
    }

    private static ChosenSensor FromCurve(string path, Action<string> warn)
    {
        List<(double Hertz, double Amplitude)> curve = ReadCurve(path);
        CurveFit fit = CurveFit.Of(curve);
        if (fit.MisfitDb > PoorMisfitDb)
        {
            warn($"{path}: the fit leaves {fit.MisfitDb:F1} dB, so this is not quite the curve of a moving-coil "
                + "sensor.");
        }

        if (fit.Sensor.NaturalHz < curve.Min(point => point.Hertz)
            || (fit.Sensor.UpperHz ?? fit.Sensor.NaturalHz) > curve.Max(point => point.Hertz))
        {
            warn($"{path}: a resonance lies beyond the curve's end, so its constants are poorly known.");
        }

        return new ChosenSensor(fit.Sensor, fit.Sensitivity, "measured curve")
        { Measured = curve, MisfitDb = fit.MisfitDb };
    }

    private static List<(double Hertz, double Amplitude)> ReadCurve(string path)
    {
        using Table table = Table.Open(path, "frequency_hz");
        TableColumn frequency = table.Require("frequency_hz", "freq", "f");
        TableColumn? plain =
            table.Find("amplitude", "gain", "sensitivity", "response", "magnitude", "sensitivity_v_per_m_per_s");
        TableColumn level =
            plain ?? table.Find("amplitude_db", "gain_db", "db") ?? throw table.Lacks("'amplitude' or 'amplitude_db'");
        List<(double Hertz, double Amplitude)> curve = [];
        while (table.Read())
        {
            double amplitude = plain is null ? Math.Pow(10, table.Number(level) / 20) : table.Number(level);
            curve.Add((
                table.Number(frequency) is >= 1e-3 and <= 1e5 and var hertz
                    ? hertz
                    : throw table.Bad(frequency, "must be from 0.001 to 100000"),
                amplitude > 0 && double.IsNormal(amplitude)
                    ? amplitude
                    : throw table.Bad(level, "is no amplitude over 0")));
            if (curve.Count > MostPoints)
            {
                throw table.Bad($"a curve has at most {MostPoints} points.");
            }
        }

        return curve.DistinctBy(point => point.Hertz).Count() >= CurveFit.FewestPoints
            ? curve
            : throw new InvalidDataException($"{path}: a curve needs {CurveFit.FewestPoints} frequencies or more.");
    }

    private static KnownSensor? OfStation(Archive archive, string name, DateTime time) =>
        (from station in archive.ReadSite()?.Stations ?? []
         from channel in station.Channels
         where name == $"{station.Name}.{channel.Name}" || name == station.Name
         select (station, channel)).FirstOrDefault() is ({ } found, { } itsChannel)
            ? archive.SensorOf(found, itsChannel, time)
            : throw new InvalidDataException(
                $"{archive.Path}: its site has no station or channel {Table.Quote(name)}.");

    private ChosenSensor FromConstants(ParseResult call) =>
        (call.GetValue(_natural), call.GetValue(_damping)) is (double hertz, double damping)
        && call.GetValue(_upper) is null == call.GetValue(_upperDamping) is null
            ? new ChosenSensor(
                new Sensor(hertz, damping, call.GetValue(_upper), call.GetValue(_upperDamping) ?? 0), null, "constants")
            : throw new UsageException("--natural-hz needs --damping, and --upper-hz needs both and --upper-damping.");

    private ChosenSensor FromArchive(ParseResult call, DateTime time)
    {
        (int? node, int input, string? station) =
            (call.GetValue(_node), call.GetValue(_input) ?? 0, call.GetValue(_station));
        if (call.GetValue(_archive) is not { } path || node is null == station is null)
        {
            throw new UsageException("give --db, and one of --node and --station.");
        }

        using var archive = Archive.Open(path);
        string whose = station ?? $"input {input} of node {node}";
        string when = time == DateTime.MaxValue ? "" : $" before {Cells.Time(time)}";
        KnownSensor known =
            (node is int id ? archive.CalibratedSensor(id, input, time) : OfStation(archive, station!, time))
            ?? throw new InvalidDataException(
                $"{path}: {whose} has no usable calibration{when}. See 'seamwatch node calibrate'.");
        return new ChosenSensor(
            known.Sensor, known.VoltsPerMetrePerSecond,
            known.CalibratedAt is { } at ? $"calibration of {Cells.Time(at)}" : "site file");
    }
}
