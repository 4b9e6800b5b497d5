using SeamWatch.Analysis;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Vibration;

/// <summary>A parameter of shaking, under its column's name.</summary>
/// <param name="UsualDistanceSlope">
/// For data that is all from one distance: amplitudes fall as 1/R, and the rest do not change.
/// </param>
internal sealed record ShakingParameter(
    string Name, string Unit, double UsualDistanceSlope, Func<StationShaking, double?> Of)
{
    public static readonly ShakingParameter[] All =
    [
        new("horizontal_velocity", "m/s", -1, each => each.Horizontal?.PeakVelocity),
        new("horizontal_acceleration", "m/s²", -1, each => each.Horizontal?.PeakAcceleration),
        new("duration_5_95_s", "s", 0, each => each.Horizontal?.DurationSeconds),
        new("amplitude", "m/s", -1, each => each.Strongest?.Amplitude),
        new("alpha_per_s", "1/s", 0, each => each.Strongest?.AlphaPerSecond),
        new("f0_hz", "Hz", 0, each => each.Strongest?.FrequencyHz),
    ];
}

internal sealed record FittedLaw(ShakingParameter Parameter, ShakingLaw Law);

/// <summary>
/// The shaking of past tremors, from an archive or from a table like that of `vibration --db --summary`.
/// </summary>
internal sealed class ShakingHistory(string path)
{
    private readonly Dictionary<ShakingParameter, List<ShakingSample>> _samples =
        ShakingParameter.All.ToDictionary(each => each, _ => new List<ShakingSample>());

    /// <summary>Where each surface station last stood. A table does not say.</summary>
    public Dictionary<string, Point3> Stations { get; } = [];

    /// <summary>Records with no energy or distance, or with only a bound on the energy or the shaking.</summary>
    public int LeftOut { get; private set; }

    public static ShakingHistory OfArchive(string path, TimeRange range)
    {
        var history = new ShakingHistory(path);
        using var archive = Archive.Open(path);
        foreach ((ListedEvent tremor, StationShaking shaking) in archive.ShakingsIn(range))
        {
            history.Stations[shaking.Station] = shaking.Position;
            bool exact = shaking.Channels.Count > 0 && !shaking.Doubts.HasFlag(ShakingDoubts.Clipped)
                && !tremor.Flag.Contains("energy_lower_bound", StringComparison.Ordinal);
            history.Add(exact ? tremor.EnergyJoules : null, tremor.Position?.DistanceTo(shaking.Position),
                parameter => parameter.Of(shaking));
        }

        return history;
    }

    public static ShakingHistory OfTable(string path)
    {
        var history = new ShakingHistory(path);
        using Table table = Table.Open(path, "energy_j", "distance_m");
        (TableColumn energy, TableColumn distance, TableColumn? flag) =
            (table.Require("energy_j"), table.Require("distance_m"), table.Find("flag"));
        Dictionary<ShakingParameter, TableColumn?> columns =
            ShakingParameter.All.ToDictionary(each => each, each => table.Find(each.Name));
        if (columns.Values.All(column => column is null))
        {
            throw table.Lacks(string.Join(" or ", columns.Keys.Select(each => $"'{each.Name}'")));
        }

        double? Positive(TableColumn? column) => table.OptionalNumber(column) is var value && value <= 0
            ? throw table.Bad(column!, "must be over 0")
            : value;
        while (table.Read())
        {
            bool clipped = table.OptionalText(flag)?.Contains("clipped", StringComparison.Ordinal) == true;
            history.Add(
                clipped ? null : Positive(energy), Positive(distance), parameter => Positive(columns[parameter]));
        }

        return history;
    }

    /// <summary>A law for each parameter that has the data for one.</summary>
    public List<FittedLaw> Laws()
    {
        List<FittedLaw> laws =
        [
            .. from parameter in ShakingParameter.All
               let law = ShakingLaw.Fit(_samples[parameter], parameter.UsualDistanceSlope)
               where law is not null
               select new FittedLaw(parameter, law),
        ];
        return laws.Count > 0 ? laws : throw new InvalidDataException(
            $"{path}: a law needs {ShakingLaw.FewestSamples} records whose energies differ, and not in step with "
            + "their distances. "
            + $"There are {_samples.Values.Max(samples => samples.Count)} records.");
    }

    private void Add(double? joules, double? metres, Func<ShakingParameter, double?> valueOf)
    {
        if (joules is not > 0 || metres is not > 0)
        {
            LeftOut++;
            return;
        }

        foreach (ShakingParameter parameter in ShakingParameter.All)
        {
            if (valueOf(parameter) is double value and > 0)
            {
                _samples[parameter].Add(new ShakingSample(joules.Value, metres.Value, value));
            }
        }
    }
}
