using System.CommandLine;
using System.Globalization;
using SeamWatch.Analysis.Energy;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Energy;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Energy;

internal sealed class TomographyCommand
{
    private const int LeastGeophones = 4, MostCells = 12, MostReadings = 40_000;
    private const double Resolved = 0.5;

    private static readonly TimeSpan UsualWindow = TimeSpan.FromDays(7);

    private readonly TableGeometry _geometry = new(new FaceOptions());
    private readonly Argument<string?> _file = new("CSV")
    {
        Description = "Readings, as for `energy invert`.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string?> _database = new("--db")
    {
        Description = "An archive: its last week, unless told.",
        HelpName = "FILE",
    };
    private readonly RangeOptions _range = new();
    private readonly Option<double?> _segments =
        Options.Between("--segments", "N", "Equal stretches of the face. [default: 3]", 1, MostCells);
    private readonly Option<double[]?> _zones = FaceOptions.List(
        "--zones", "M,M", "The distances at which one zone of γ gives way to the next. [default: three equal zones]", 1,
        FaceOptions.FarthestMetres);

    private readonly Option<double?> _gainError = Options.Between(
        "--gain-error", "SIGMA", "A geophone's lasting error in the natural logarithm of energy. [default: 0.1]", 0, 2);

    private readonly Option<double?> _scatter = FaceOptions.Scatter();
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new TomographyCommand();
        var command = new Command("tomography", """
            E along the face and γ in zones ahead of it, and how well each is resolved.
            It needs geophones in both gate roads.

            Example: seamwatch energy tomography --db archive.db --segments 3 --zones 40,80
            """) { self._file };
        Array.ForEach(
            [
                self._database, self._range.From, self._range.To, self._segments, self._zones, self._gainError,
                self._scatter, .. self._geometry.TableOnly, self._geometry.Longwall, self._format,
            ],
            command.Add);
        command.SetAction(self.Run);
        return command;
    }

    private static object?[] Row(string quantity, TomographyCell cell) =>
    [
        quantity, cell.FromMetres, cell.ToMetres, cell.Estimate.Value, cell.Estimate.Low, cell.Estimate.High,
        cell.Resolution, cell.Resolution < Resolved ? "unresolved" : cell.Estimate.Value == 0 ? "gamma_at_bound" : "",
    ];

    private void Run(ParseResult call)
    {
        (string source, List<Survey> surveys, IReadOnlyList<string> names) = Read(call);
        int heard = Enumerable.Range(0, names.Count)
            .Count(index => surveys.Any(survey => survey.Readings[index] is { Value: > 0, Clipped: false }));
        if (heard < LeastGeophones)
        {
            throw new InvalidDataException(
                $"{source}: tomography needs readings from at least {LeastGeophones} geophones, "
                + $"and there are {heard}.");
        }

        if (surveys.Count * names.Count > MostReadings)
        {
            throw new InvalidDataException(
                $"{source}: tomography takes at most {MostReadings} readings. "
                + "Give a stretch in which the pattern holds.");
        }

        Geophone[] places = [.. surveys.SelectMany(survey => survey.Places).OfType<Geophone>()];
        double apartMetres = places.Max(place => place.AlongMetres) - places.Min(place => place.AlongMetres);
        if (apartMetres < surveys[0].Face.LengthMetres / 2)
        {
            call.Warn(
                "the geophones are all in one gate road (see --along), so little can be told of E along the face.");
        }

        Tomogram result = Tomography.Solve(
            surveys, (int?)call.GetValue(_segments) ?? 3, Edges(call, places.Max(place => place.AheadMetres)),
            call.GetValue(_gainError) ?? Tomography.UsualGainError,
            call.GetValue(_scatter) ?? InversionOptions.UsualScatter)
            ?? throw new InvalidDataException($"{source}: no period has readings at two different distances.");
        foreach (int suspect in result.Suspects)
        {
            call.Warn(
                $"{names[suspect]} fits no pattern of these segments and zones. Check its gain: "
                + "the result is in doubt.");
        }

        call.Errors().WriteLine($"From {result.Periods} periods. Energies are those of a mean one.");
        Listing.Write(
            call.Output(), call.GetValue(_format),
            ["quantity", "from_m", "to_m", "value", "low", "high", "resolution", "flag"],
            [.. result.Segments.Select(cell => Row("energy_j", cell)),
                .. result.Zones.Select(cell => Row("gamma_per_m", cell))]);
    }

    private double[] Edges(ParseResult call, double farthestMetres)
    {
        double[] inner = FaceOptions.Given(call, _zones) ?? [farthestMetres / 3, farthestMetres * 2 / 3];
        double[] edges = [0, .. inner, farthestMetres];
        if (inner.Length >= MostCells || !edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second))
        {
            throw new UsageException(string.Create(
                CultureInfo.InvariantCulture,
                $"--zones takes up to {MostCells - 1} rising distances, "
                + $"all short of the farthest geophone at {farthestMetres:0.#} m."));
        }

        return edges;
    }

    private (string Source, List<Survey> Surveys, IReadOnlyList<string> Names) Read(ParseResult call)
    {
        (string? file, string? database) = (call.GetValue(_file), call.GetValue(_database));
        if ((file is null) == (database is null))
        {
            throw new UsageException("Give either a table of readings or --db.");
        }

        if (file is not null)
        {
            FaceOptions.Forbid(call, "without --db", _range.From, _range.To);
            (ReadingTable table, List<Survey> surveys) = _geometry.Read(call, file);
            return (file, surveys, table.Names);
        }

        FaceOptions.Forbid(call, "with --db", _geometry.TableOnly);
        TimeRange range = _range.Of(call);
        using Archive archive = Archive.Open(database!);
        Site site = archive.ReadSite() ?? Site.OfCatalogue;
        Longwall longwall = TableGeometry.Choose(site, call.GetValue(_geometry.Longwall));
        DateTime last = call.GetValue(_range.To) ?? archive.LatestEmission(longwall.Name)?.Period.End ?? range.To;
        return (
            database!,
            [
                .. archive.EmissionInputsFrom(longwall.Name, call.GetValue(_range.From) ?? last - UsualWindow)
                    .TakeWhile(input => input.Period.Start <= range.To).Take(MostReadings)
                    .Select(input => new FaceReadings(site, longwall, input.Period, input.Channels).Survey),
            ],
            longwall.Geophones);
    }
}
