using System.CommandLine;
using SeamWatch.Analysis.Association;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class SensorBandCommand
{
    private static readonly string[] Columns =
        ["event", "time", "station", "channel", "flat_low_hz", "flat_high_hz", "outside_share", "energy_factor",
            "flag"];

    public static Command Create()
    {
        Option<string> database = Options.Database();
        var range = new RangeOptions();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "band",
            "List how much of each tremor lay outside each sensor's flat band, and by what its energy was corrected."
            + "\n\nExample: seamwatch sensor band --db archive.db") { database, range.From, range.To, format };
        command.SetAction(call =>
        {
            using var archive = Archive.Open(call.GetRequiredValue(database));
            Listing.Write(call.Output(), call.GetValue(format), Columns,
                from tremor in archive.EventsIn(range.Of(call))
                where tremor.Kind == EventKind.Tremor
                from each in archive.BandsOf(tremor.Id)
                select (object?[])
                [
                    tremor.Id, tremor.Time, each.Station, each.Channel, each.Band?.LowHz, each.Band?.HighHz,
                    each.OutsideShare,
                    each.EnergyFactor,
                    !each.OutOfBand ? "" : each.EnergyFactor is null ? "out_of_band" : "band_corrected",
                ]);
        });
        return command;
    }
}
