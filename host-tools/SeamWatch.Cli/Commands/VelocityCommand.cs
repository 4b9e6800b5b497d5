using System.CommandLine;
using System.Text;
using SeamWatch.Analysis.Location;
using SeamWatch.Cli.Location;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Commands;

internal static class VelocityCommand
{
    private static readonly string[] Columns =
        ["phase", "station", "delay_s", "velocity_m_per_s", "velocity_error_m_per_s", "rms_uncorrected_s", "rms_s"];

    public static Command Create()
    {
        var file = new Argument<string>("CSV") { Description = "Arrivals, as for locate: event,station,phase,time." };
        var blasts = new Option<string>("--blasts")
        {
            Description = "The blasts: event,x_m,y_m,z_m, and time if the firing was timed to the millisecond.",
            HelpName = "CSV",
            Required = true,
        };
        var network = new NetworkOptions();
        var output = new Option<string>("--out")
        {
            Description = "With --site: write a new site file that has the results.",
            HelpName = "JSON",
        };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "velocity",
            "Fit the velocities and the station corrections to blasts at known places."
            + "\n\nExample: seamwatch velocity arrivals.csv --blasts blasts.csv --site site.json --out calibrated.json")
        {
            file, blasts,
        };
        foreach (Option option in (Option[])[.. network.Places, output, format])
        {
            command.Add(option);
        }

        command.SetAction(call =>
        {
            string? path = call.GetValue(output);
            if (path is not null && (!network.IsSite(call) || Path.Exists(path)))
            {
                throw new UsageException("--out needs --site, and the name of a file that does not exist yet.");
            }

            Site site = network.Read(call, needsSpeeds: false);
            string table = call.GetRequiredValue(blasts);
            List<Blast> shots =
                BlastTable.Read(table, ArrivalTable.Read(call.GetRequiredValue(file), site, call.Warn), site.Origin);
            Rock guess = site.Rock.VsMetresPerSecond is null ? WithPoissonS(site.Rock) : site.Rock;
            Dictionary<Phase, PhaseCalibration> fits = BlastCalibration.Fit(shots, guess.ToModel());
            Site calibrated = Calibrated(site, guess, fits, table);
            if (!fits.ContainsKey(Phase.S)
                && shots.Exists(shot => shot.Picks.Any(pick => pick.Arrival.Phase == Phase.S)))
            {
                call.Warn("the S picks are too few to give the speed of S.");
            }

            if (path is not null)
            {
                OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(SiteFile.ToJson(calibrated))));
            }

            Listing.Write(
                call.Output(), call.GetValue(format), Columns, fits.SelectMany(fit => Rows(fit.Key, fit.Value, guess)));
        });
        return command;
    }

    private static Rock WithPoissonS(Rock rock) => rock with
    {
        VsMetresPerSecond = rock.VpMetresPerSecond / Math.Sqrt(3),
        Layers = rock.Layers?.Select(layer => layer with { VsMetresPerSecond = layer.VpMetresPerSecond / Math.Sqrt(3) })
            .ToList(),
    };

    /// <summary>
    /// Layers keep their ratios. A delay fitted with the old speeds does not hold with the new, and goes.
    /// </summary>
    private static Site Calibrated(Site site, Rock guess, Dictionary<Phase, PhaseCalibration> fits, string table)
    {
        PhaseCalibration p = fits.GetValueOrDefault(Phase.P) ?? throw new InvalidDataException(
            $"{table}: these blasts do not give the speed of P. It takes at least three P picks, "
            + "at different distances.");
        PhaseCalibration? s = fits.GetValueOrDefault(Phase.S);
        double? sFactor = s?.Factor ?? (site.Rock.VsMetresPerSecond is null ? null : 1);
        Rock rock = guess with
        {
            VpMetresPerSecond = guess.VpMetresPerSecond * p.Factor,
            VsMetresPerSecond = guess.VsMetresPerSecond * sFactor,
            Layers = guess.Layers?.Select(layer => layer with
            {
                VpMetresPerSecond = layer.VpMetresPerSecond * p.Factor,
                VsMetresPerSecond = layer.VsMetresPerSecond * sFactor,
            }).ToList(),
        };
        if (rock.VpMetresPerSecond is < 100 or > 15_000 || rock.VsMetresPerSecond >= rock.VpMetresPerSecond)
        {
            throw new InvalidDataException($"{table}: no rock has the speeds that these blasts give (P at "
                + $"{rock.VpMetresPerSecond:F0} m/s). Check the places, their units, and the phases.");
        }

        double? Delay(PhaseCalibration fit, Station station) =>
            fit.DelaySeconds.TryGetValue(station.Name, out double seconds) ? Math.Round(seconds, 6) : null;
        return site with
        {
            Rock = rock,
            Stations =
            [
                .. site.Stations.Select(station => station with
                {
                    PDelaySeconds = Delay(p, station),
                    SDelaySeconds = s is null ? station.SDelaySeconds : Delay(s, station),
                }),
            ],
        };
    }

    private static IEnumerable<object?[]> Rows(Phase phase, PhaseCalibration fit, Rock guess)
    {
        double speed = phase == Phase.P ? guess.VpMetresPerSecond : guess.VsMetresPerSecond!.Value;
        return fit.DelaySeconds.Select(delay => new object?[]
        {
            phase.ToString(), delay.Key, delay.Value, speed * fit.Factor, speed * fit.FactorError, fit.RmsBeforeSeconds,
            fit.RmsSeconds,
        });
    }
}
