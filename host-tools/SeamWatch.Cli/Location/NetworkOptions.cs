using System.CommandLine;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Location;

/// <summary>
/// The stations and the rock for a command that reads arrivals: a station table with speeds, or a site file.
/// </summary>
internal sealed class NetworkOptions
{
    /// <summary>Stands in for a speed that is about to be fitted.</summary>
    private const double AnySpeedMetresPerSecond = 4000;

    private readonly Option<string> _stations = new("--stations")
    {
        Description = "The station table: station with x_m,y_m,z_m or with latitude,longitude,elevation_m.",
        HelpName = "CSV",
    };

    private readonly Option<string> _site = new("--site")
    {
        Description = "A site file, in place of --stations: it also gives layers and station corrections.",
        HelpName = "JSON",
    };

    private readonly Option<double?> _vp = Options.Positive("--vp", "M_S", "The speed of P.");
    private readonly Option<double?> _vs =
        Options.Positive("--vs", "M_S", "The speed of S. Without it, S picks are not used.");

    public Option[] Places => [_stations, _site];

    public Option[] Speeds => [_vp, _vs];

    public bool IsSite(ParseResult call) => call.GetValue(_site) is not null;

    public Site Read(ParseResult call, bool needsSpeeds)
    {
        (double? vp, double? vs) = needsSpeeds ? (call.GetValue(_vp), call.GetValue(_vs)) : (null, null);
        return (call.GetValue(_stations), call.GetValue(_site)) switch
        {
            (string table, null) => FromTable(
                table, needsSpeeds ? Uniform(vp, vs) : new Rock { VpMetresPerSecond = AnySpeedMetresPerSecond }),
            (null, string site) when (vp ?? vs) is null => SiteFile.Read(site),
            (null, string) =>
                throw new UsageException("With --site the speeds come from the site file; leave out --vp and --vs."),
            _ => throw new UsageException("Give either --stations or --site."),
        };
    }

    public static Rock Uniform(double? vp, double? vs) => (vp, vs) switch
    {
        (null, _) => throw new UsageException("--stations needs --vp."),
        ( < 100 or > 15_000, _) => throw new UsageException("--vp is in metres a second, from 100 to 15000."),
        _ when vs < 50 || vs >= vp =>
            throw new UsageException("--vs is in metres a second, at least 50 and under --vp."),
        _ => new Rock { VpMetresPerSecond = vp.Value, VsMetresPerSecond = vs },
    };

    public static Site FromTable(string path, Rock rock)
    {
        var table = StationTable.Read(path);
        return new Site
        {
            Rock = rock,
            Origin = table.Projection is { } globe
                ? new Origin { Latitude = globe.LatitudeDegrees, Longitude = globe.LongitudeDegrees }
                : null,
            Stations =
            [
                .. table.Stations.Select(row => new Station
                {
                    Name = row.Name, Node = 1, XMetres = row.XMetres, YMetres = row.YMetres, ZMetres = row.ZMetres,
                    Channels = [],
                }),
            ],
        };
    }
}
