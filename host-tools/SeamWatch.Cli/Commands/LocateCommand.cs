using System.CommandLine;
using SeamWatch.Analysis.Location;
using SeamWatch.Cli.Location;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Commands;

internal static class LocateCommand
{
    private const double UsualPickErrorSeconds = 0.001;

    private static readonly string[] Columns =
    [
        "event", "time", "x_m", "y_m", "z_m", "rms_s", "error_m", "flag", "error_horizontal_m", "error_vertical_m",
        "error_middle_m", "error_minor_m", "error_azimuth_deg", "error_plunge_deg", "picks", "outliers", "mirror_z_m",
    ];

    public static Command Create()
    {
        var file = new Argument<string>("CSV")
        {
            Description = "Arrivals: event,station,phase,time, and perhaps uncertainty_s.",
        };
        var network = new NetworkOptions();
        Option<double?> held = Elevation("--seam-z", "Hold the depth to this elevation.");
        Option<double?> ground = Elevation("--ground-z", "Seek no source above this elevation.");
        Option<double?> pickError = Options.Between(
            "--pick-error", "S",
            $"One standard deviation of a pick that states none. [default: {UsualPickErrorSeconds}]", 1e-7, 100);
        var residuals = new Option<bool>("--residuals") { Description = "List each pick's residual instead." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "locate",
            "Locate events from a table of P and S times, each with its 90% error and any reason to doubt it."
            + "\n\nExample: seamwatch locate arrivals.csv --stations stations.csv --vp 4200 --vs 2400") { file };
        Option[] options = [.. network.Places, .. network.Speeds, held, ground, pickError, residuals, format];
        foreach (Option option in options)
        {
            command.Add(option);
        }

        command.SetAction(call =>
        {
            Site site = network.Read(call, needsSpeeds: true);
            LocatorSettings settings = site.Rock.ToLocatorSettings();
            settings = settings with
            {
                HeldZMetres = call.GetValue(held) ?? settings.HeldZMetres,
                GroundZMetres = call.GetValue(ground) ?? settings.GroundZMetres,
            };
            var events = ArrivalTable.Read(call.GetRequiredValue(file), site, call.Warn);
            VelocityModel model = site.Rock.ToModel();
            if (!model.HasS && events.Values.Any(picks => picks.Exists(pick => pick.Phase == Phase.S)))
            {
                call.Warn("the S picks are not used, since the speed of S is not given.");
            }

            IEnumerable<Located> located = events.AsParallel().AsOrdered().Select(
                each =>
                    Locate(each.Key, each.Value, model, settings, call.GetValue(pickError) ?? UsualPickErrorSeconds));
            var globe = new Geographic(site.Origin);
            if (call.GetValue(residuals))
            {
                Listing.Write(
                    call.Output(), call.GetValue(format), ["event", "station", "phase", "time", "residual_s", "used"],
                    located.SelectMany(ResidualRows));
            }
            else
            {
                Listing.Write(call.Output(), call.GetValue(format), [.. Columns, .. globe.Columns],
                    located.Select(each => Row(each, globe)));
            }
        });
        return command;
    }

    private static Option<double?> Elevation(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "M",
        CustomParser = result => Options.TryNumber(result.Tokens[0].Value, out double z) && Math.Abs(z) <= 1e5
            ? z
            : Options.Refuse<double?>(result, name, "an elevation in metres"),
    };

    private static Located Locate(
        string name, List<TablePick> picks, VelocityModel model, LocatorSettings settings, double errorSeconds)
    {
        DateTime epoch = picks.Select(pick => pick.Time).Order().ElementAt(picks.Count / 2);
        Arrival[] arrivals =
        [
            .. from pick in picks
               let arrival = pick.ToArrival(epoch, errorSeconds)
               select arrival with { TimeSeconds = arrival.TimeSeconds - pick.Station.DelaySeconds(pick.Phase) },
        ];
        return new Located(name, picks, epoch, Locator.Locate(arrivals, model, settings));
    }

    private static object?[] Row(Located located, Geographic globe)
    {
        Hypocentre? place = located.Place;
        ErrorEllipsoid? error = place?.Ellipsoid;
        return
        [
            located.Name, place is null ? null : located.Epoch.AddSeconds(place.OriginSeconds),
            place?.Position.X, place?.Position.Y, place?.Position.Z, place?.RmsSeconds, place?.ErrorMetres,
            string.Join('+', place?.Doubts.Names() ?? ["unlocated", .. LocationDoubts.FewPicks.Names()]),
            error?.HorizontalMetres, error?.VerticalMetres, error?.Middle.Length, error?.Minor.Length,
            error?.AzimuthDegrees, error?.PlungeDegrees,
            place?.Residuals.Count(each => each.Used),
            place?.Residuals.Count(each => each is { Used: false, Seconds: not null }),
            place?.Mirror?.Z, .. globe.Cells(place?.Position),
        ];
    }

    private static IEnumerable<object?[]> ResidualRows(Located located)
    {
        foreach ((int index, TablePick pick) in located.Picks.Index())
        {
            Residual fit = located.Place?.Residuals[index] ?? default;
            yield return [located.Name, pick.Station.Name, pick.Phase.ToString(), pick.Time, fit.Seconds, fit.Used];
        }
    }

    private sealed record Located(string Name, List<TablePick> Picks, DateTime Epoch, Hypocentre? Place);
}
