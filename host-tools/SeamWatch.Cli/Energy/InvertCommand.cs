using System.CommandLine;
using SeamWatch.Analysis.Energy;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Energy;

internal sealed class InvertCommand
{
    private readonly TableGeometry _geometry = new(new FaceOptions());
    private readonly Argument<string> _file = new("CSV")
    {
        Description = "period, then eu1, eu2... or flux1, flux2... in m²/s.",
    };
    private readonly Option<string> _misfit = new("--misfit")
    {
        Description = "log, or the paper's linear.",
        DefaultValueFactory = _ => "log",
    };
    private readonly Option<bool> _noSmoothing = new("--no-smoothing") { Description = "Solve each period alone." };
    private readonly Option<bool> _live = new("--live")
    {
        Description = "Use no later period, as the console did at the time.",
    };
    private readonly Option<double?> _window =
        Options.Between("--window", "PERIODS", "The moving average of --misfit linear. [default: 25]", 1, 10_000);
    private readonly Option<double?> _gamma =
        FaceOptions.Gamma("γ, for geophones that cannot measure it: a single one, or all equally far.");
    private readonly Option<double?> _scatter = FaceOptions.Scatter();
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new InvertCommand();
        self._misfit.AcceptOnlyFromAmong("log", "linear");
        var command = new Command(
            "invert",
            "E and γ in each period of a table of readings, with 90% intervals.\n\n"
            + "Example: seamwatch energy invert examples/wesola-eu.csv --face-length 200 --face-height 2.5 "
            + "--distances 40,110") { self._file };
        Array.ForEach(
            [
                .. self._geometry.TableOnly, self._geometry.Longwall, self._misfit, self._noSmoothing, self._live,
                self._window, self._gamma, self._scatter, self._format,
            ],
            command.Add);
        command.SetAction(self.Run);
        return command;
    }

    private void Run(ParseResult call)
    {
        InversionOptions options = Settings(call);
        (ReadingTable table, List<Survey> periods) = _geometry.Read(call, call.GetRequiredValue(_file));
        PeriodFit[] fits = [.. periods.Select((period, index) => period.Fit(index))];
        CheckWhatIsMeasured(call, table, fits, options);

        string[] names = table.Names;
        IEnumerable<Emission> results = call.GetValue(_live)
            ? Inversion.Filter(periods.Count, index => periods[index].Fit(index), options)
            : Inversion.Smooth(fits, options);
        Listing.Write(
            call.Output(), call.GetValue(_format), ["period", .. EmissionColumns.Names],
            table.Rows.Zip(results, (row, result) =>
                (object?[])[Label(row), .. EmissionColumns.Of(EmissionValues.Of(result, names))]));
    }

    /// <summary>A period that is numbered stays a number in JSON.</summary>
    private static object Label(ReadingRow row) =>
        long.TryParse(row.Period, out long number) && $"{number}" == row.Period ? number : row.Period;

    private InversionOptions Settings(ParseResult call)
    {
        var usual = new InversionOptions();
        var options = new InversionOptions
        {
            Misfit = call.GetValue(_misfit) == "linear" ? Misfit.Linear : Misfit.Log,
            Smoothing = !call.GetValue(_noSmoothing),
            WindowPeriods = (int?)call.GetValue(_window) ?? usual.WindowPeriods,
            Scatter = call.GetValue(_scatter) ?? usual.Scatter,
            AssumedGammaPerMetre = call.GetValue(_gamma) ?? usual.AssumedGammaPerMetre,
        };
        if (options is not { Misfit: Misfit.Linear, Smoothing: true })
        {
            FaceOptions.Forbid(call, "unless --misfit linear is smoothed", _window);
        }

        return options;
    }

    private void CheckWhatIsMeasured(ParseResult call, ReadingTable table, PeriodFit[] fits, InversionOptions options)
    {
        bool measured = fits.Any(fit => fit.MeasuresGamma), given = call.GetValue(_gamma) is not null;
        bool couldNever = table.Geophones == 1 || fits.Any(fit => fit.Used.Count == table.Geophones && fit.Freedom > 0);
        if (!measured && !given && couldNever)
        {
            throw new UsageException(
                $"{table.Path}: E and γ cannot be told apart with "
                + (table.Geophones == 1 ? "one geophone. " : "geophones at equal distances. ")
                + "Give geophones at two different distances, or state γ with --gamma.");
        }

        if (measured && given)
        {
            call.Warn("the geophones measure γ, and their value is used in place of --gamma.");
        }

        if (measured && fits.All(fit => fit.Freedom == 0))
        {
            bool revised = options is { Smoothing: true, Misfit: Misfit.Log } && fits.Length > 1;
            string scatter = $"a log-normal scatter of {Cells.Text(options.Scatter)} (--scatter)";
            string assumptions = revised
                ? $"{scatter}, revised by how much γ jumps between periods, and that both gains are right. "
                    + "A γ that truly jumps about passes for scatter: --no-smoothing solves each period alone."
                : $"{scatter} and that both gains are right.";
            call.Warn($"two geophones fit any period exactly, so the intervals assume {assumptions}");
        }
    }
}
