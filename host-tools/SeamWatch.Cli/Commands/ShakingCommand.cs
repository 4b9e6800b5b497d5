using System.CommandLine;
using MathNet.Numerics;
using SeamWatch.Analysis;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Vibration;
using SeamWatch.Web.Markup;
using SeamWatch.Web.Plots;

namespace SeamWatch.Cli.Commands;

internal sealed class ShakingCommand
{
    private const int MapPoints = 41;
    private const double UsualConfidence = 0.9, UsualReachMetres = 2000;

    private readonly Argument<string?> _table = new("CSV")
    {
        Description = "energy_j, distance_m and any columns of 'vibration --db --summary'.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _database =
        new("--db") { Description = "Learn from this archive instead.", HelpName = "FILE" };
    private readonly RangeOptions _range = new();
    private readonly Option<double?> _energy =
        Options.Positive("--energy", "J", "Predict the shaking of a tremor of this energy.");
    private readonly Option<double[]?> _source =
        Options.Numbers("--source", "X,Y,Z", "Its hypocentre.", values => values.Length == 3);
    private readonly Option<double[]?> _at =
        Options.Numbers("--at", "X,Y,Z", "At this point.", values => values.Length == 3);
    private readonly Option<double?> _distance =
        Options.Positive("--distance", "M", "Or at this distance from the hypocentre.");
    private readonly Option<bool> _map =
        new("--map") { Description = "Or on a grid of 41 by 41 points about the epicentre." };
    private readonly Option<double?> _reach =
        Options.Positive("--reach", "M", "From the epicentre to the map's edge (2000).");
    private readonly Option<double[]?> _ground =
        Options.Numbers("--ground-z", "M", "The map's elevation (the surface stations' mean).",
            values => values.Length == 1);

    private readonly Option<string?> _parameter =
        new("--parameter") { Description = "Only this one. A map shows the first unless told." };
    private readonly Option<double?> _confidence = Options.Positive("--confidence", "SHARE", "Of the interval (0.9).");
    private readonly Option<string?> _plot = PlotFile.Option("Draw the map.");
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new ShakingCommand();
        self._parameter.AcceptOnlyFromAmong([.. ShakingParameter.All.Select(each => each.Name)]);
        var command = new Command(
            "shaking",
            "Fit surface shaking against energy and distance, as lg y = a + b·lg E + c·lg R. With --energy, predict it."
            + "\n\nExample: seamwatch shaking --db archive.db --energy 1e6 --source 0,100,-480 --at 400,0,250 --plot "
            + "map.svg")
        {
            self._table, self._database, self._range.From, self._range.To, self._energy, self._source, self._at,
            self._distance, self._map, self._reach, self._ground, self._parameter, self._confidence, self._plot,
            self._format,
        };
        command.SetAction(self.Run);
        return command;
    }

    private static Point3? PointOf(double[]? values) =>
        values is [double x, double y, double z] ? new Point3(x, y, z) : null;

    private static string FlagOf(ShakingLaw law, bool extrapolated) =>
        $"{(law.DistanceAssumed ? "distance_assumed" : "")}+{(extrapolated ? "extrapolated" : "")}".Trim('+');

    private void Run(ParseResult call)
    {
        Check(call);
        ShakingHistory history = call.GetValue(_database) is { } database
            ? ShakingHistory.OfArchive(database, _range.Of(call))
            : ShakingHistory.OfTable(call.GetValue(_table)!);
        if (history.LeftOut > 0)
        {
            call.Warn(
                $"{history.LeftOut} records are left out: they are clipped, or lack a waveform, an energy or a place.");
        }

        string? only = call.GetValue(_parameter);
        List<FittedLaw> laws = history.Laws().FindAll(each => only is null || each.Parameter.Name == only);
        if (laws.Count == 0)
        {
            throw new InvalidDataException($"too few records have {only}.");
        }

        if (call.GetValue(_energy) is double joules)
        {
            Predict(call, laws, joules, history.Stations);
            return;
        }

        Listing.Write(
            call.Output(), call.GetValue(_format), ["parameter", "records", "a", "b", "c", "scatter_lg", "flag"],
            laws.Select(each => (object?[])
            [
                each.Parameter.Name, each.Law.Count, each.Law.Intercept, each.Law.EnergySlope, each.Law.DistanceSlope,
                each.Law.Scatter, FlagOf(each.Law, extrapolated: false),
            ]));
    }

    private void Check(ParseResult call)
    {
        int Given(params Option[] options) => options.Count(option => call.GetResult(option) is { Implicit: false });
        string? fault =
            call.GetValue(_table) is null == call.GetValue(_database) is null ? "give either a table or --db."
            : Given(_database) == 0 && Given(_range.From, _range.To) > 0 ? "--from and --to go with --db."
            : call.GetValue(_confidence) >= 1 ? "--confidence must be under 1."
            : Given(_energy) == 0
                ? (Given(_source, _at, _distance, _map, _plot) > 0 ? "a prediction needs --energy." : null)
            : Given(_at, _distance, _map) > 1 || Given(_at, _distance, _map, _plot) == 0
                ? "give one of --at, --distance and --map."
            : Given(_source) == 0 && Given(_at, _map, _plot) > 0 ? "a point or a map needs --source."
            : null;
        if (fault is not null)
        {
            throw new UsageException(fault);
        }
    }

    private void Predict(ParseResult call, List<FittedLaw> laws, double joules, Dictionary<string, Point3> stations)
    {
        (Point3 source, Point3? at) = (PointOf(call.GetValue(_source)) ?? default, PointOf(call.GetValue(_at)));
        (double confidence, double reach) =
            (call.GetValue(_confidence) ?? UsualConfidence, call.GetValue(_reach) ?? UsualReachMetres);
        double GroundZ() => (call.GetValue(_ground) is [double given] ? given : at?.Z)
            ?? (stations.Count > 0 ? stations.Values.Average(place => place.Z)
                : throw new UsageException("a map from a table needs --ground-z."));
        double DistanceTo(Point3 place) => Math.Max(1, source.DistanceTo(place));
        if (call.GetValue(_plot) is { } path)
        {
            (ShakingParameter parameter, ShakingLaw law) = laws[0];
            Func<double, double, ShakingForecast> predict = law.Predictor(confidence);
            Plot map = ShakingMap.Of(
                source, reach,
                metres => predict(joules, DistanceTo(new Point3(source.X + metres, source.Y, GroundZ()))),
                stations.Select(each => (each.Key, each.Value)).Concat(at is { } point ? [("the point", point)] : []));
            string note = $"Median and {100 * confidence:G3}% interval, from {law.Count} records. * beyond their range"
                + (law.DistanceAssumed ? ". The change with distance is assumed" : "");
            string title = $"{parameter.Name} in {parameter.Unit}, of {Units.Joules(joules)} at z = {source.Z} m";
            PlotFile.Write(path, [new Panel(title, note, map)], ShakingMap.Size, columns: 1);
        }

        double[] steps = Generate.LinearSpaced(MapPoints, -reach, reach);
        Point3?[] places = call.GetValue(_map)
            ? [.. steps.SelectMany(
                _ => steps, (north, east) => new Point3(source.X + east, source.Y + north, GroundZ()))]
            : [call.GetValue(_distance) is null ? at ?? source with { Z = GroundZ() } : null];
        Listing.Write(call.Output(), call.GetValue(_format),
            ["parameter", "x_m", "y_m", "z_m", "distance_m", "median", "low", "high", "flag"],
            from each in call.GetValue(_map) ? laws[..1] : laws
            let predict = each.Law.Predictor(confidence)
            from place in places
            let metres = call.GetValue(_distance) ?? DistanceTo(place!.Value)
            let forecast = predict(joules, metres)
            select (object?[])
            [
                each.Parameter.Name, place?.X, place?.Y, place?.Z, metres, forecast.Median, forecast.Low, forecast.High,
                FlagOf(each.Law, forecast.Extrapolated),
            ]);
    }
}
