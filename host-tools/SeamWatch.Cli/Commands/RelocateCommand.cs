using System.CommandLine;
using SeamWatch.Analysis;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class RelocateCommand
{
    private static readonly string[] Columns =
    [
        "event", "multiplet", "dx_m", "dy_m", "dz_m", "error_m", "time", "master", "x_m", "y_m", "z_m", "rms_s",
        "delays", "directions", "strike_deg", "dip_deg", "flag",
    ];

    public static Command Create()
    {
        Option<string> database = Options.Database();
        Option<long?> multiplet = MultipletChoice.Option();
        var master = new Option<long?>("--master")
        {
            Description =
                "Relocate this event's multiplet against it (default: the located member that was recorded best).",
            HelpName = "EVENT",
        };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "relocate",
            "Place the members of each multiplet against its master event, and fit the fracture's plane."
            + "\n\nExample: seamwatch relocate --db archive.db")
        {
            database, multiplet, master, format,
        };
        command.SetAction(call =>
        {
            long? masterId = call.GetValue(master);
            if (masterId is not null && call.GetValue(multiplet) is not null)
            {
                throw new UsageException("--master chooses the multiplet too, so leave --multiplet out.");
            }

            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            long? chosen = masterId is long id ? MultipletOf(archive, id) : call.GetValue(multiplet);
            Listing.Write(
                call.Output(), call.GetValue(format), Columns,
                MultipletChoice.Relocated(archive, chosen, masterId, call.Warn)
                    .SelectMany(item => Rows(item.Relocated)));
        });
        return command;
    }

    private static long MultipletOf(Archive archive, long master) =>
        archive.FindEvent(master) is { Multiplet: long multiplet, Position: not null }
            ? multiplet
            : throw new InvalidDataException($"{archive.Path}: event {master} is not a located member of a multiplet.");

    private static IEnumerable<object?[]> Rows(RelocatedMultiplet multiplet) => multiplet.Members.Select(member =>
    {
        Point3? offset = member.Place?.Offset, place = multiplet.Master?.Position + offset;
        return new object?[]
        {
            member.Event.Id, multiplet.Id, offset?.X, offset?.Y,
            offset?.Z, member.Place?.ErrorMetres, member.Event.Time,
            multiplet.Master?.Id, place?.X, place?.Y, place?.Z,
            member.Place?.RmsSeconds, member.Delays, member.Directions,
            multiplet.Plane?.StrikeDegrees, multiplet.Plane?.DipDegrees, member.Flag,
        };
    });
}
