using System.CommandLine;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class MultipletsCommand
{
    private static readonly string[] Columns =
    [
        "multiplet", "events", "first", "last", "last_day", "day_before", "energy_j", "x_m", "y_m", "z_m",
        "strike_deg", "dip_deg", "length_m", "width_m", "thickness_m",
    ];

    public static Command Create()
    {
        Option<string> database = Options.Database();
        Option<long?> multiplet = MultipletChoice.Option();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "multiplets",
            "List the archive's multiplets, with their growth and the plane that their members lie in."
            + "\n\nExample: seamwatch multiplets --db archive.db")
        {
            database, multiplet, format,
        };
        command.SetAction(call =>
        {
            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            Listing.Write(
                call.Output(), call.GetValue(format), Columns,
                MultipletChoice.Relocated(archive, call.GetValue(multiplet), master: null, call.Warn)
                    .Select(item => Row(item.Listed, item.Relocated.Plane)));
        });
        return command;
    }

    private static object?[] Row(ListedMultiplet listed, FracturePlane? plane) =>
    [
        listed.Id, listed.Events, listed.First, listed.Last, listed.LastDay, listed.DayBefore, listed.EnergyJoules,
        listed.Centre?.X, listed.Centre?.Y, listed.Centre?.Z,
        plane?.StrikeDegrees, plane?.DipDegrees, plane?.LengthMetres, plane?.WidthMetres, plane?.ThicknessMetres,
    ];
}
