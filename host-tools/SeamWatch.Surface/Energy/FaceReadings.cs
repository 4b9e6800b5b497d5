using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Energy;

/// <summary>One period's channel totals, turned into a reading for each of a longwall's geophones.</summary>
internal sealed class FaceReadings
{
    /// <summary>
    /// Emission comes in bursts, so a channel that missed more than a little of what the others heard
    /// cannot be scaled up.
    /// </summary>
    private const double LeastSharedTime = 0.8;

    private const double WholePeriod = 0.95;

    public FaceReadings(Site site, Longwall longwall, Period period, IReadOnlyList<ChannelTotal> channels)
    {
        (Period, Channels) = (period, channels);
        var layout = new FaceLayout(site, longwall, period);
        double listenedSeconds = channels.Max(channel => channel.LiveSeconds);
        Heard[] heard = [.. layout.Stations.Select(station => Read(layout, station, listenedSeconds))];
        EmissionDoubts doubts = (layout.IsOld ? EmissionDoubts.OldFacePosition : 0)
            | (listenedSeconds < WholePeriod * period.Length.TotalSeconds ? EmissionDoubts.Partial : 0)
            | (channels.Any(channel => channel.LiveSeconds == 0) ? EmissionDoubts.Dead : 0)
            | heard.Aggregate(EmissionDoubts.None, (all, each) => all | each.Doubts);
        Survey = new Survey(layout.Face, [.. heard.Select(each => each.Place)], [.. heard.Select(each => each.Reading)],
            doubts);
        MeasuresGamma = Survey.Fit(0).MeasuresGamma;
    }

    public Period Period { get; }

    public IReadOnlyList<ChannelTotal> Channels { get; }

    public Survey Survey { get; }

    public bool MeasuresGamma { get; }

    /// <summary>
    /// A station's components are added as energies. One that has failed is left out of the model too.
    /// </summary>
    private Heard Read(FaceLayout layout, Station station, double listenedSeconds)
    {
        (Channel Channel, ChannelTotal Total)[] working =
        [
            .. from total in Channels
               where total.Station == station.Name && total.LiveSeconds > 0
                   && total.LiveSeconds >= LeastSharedTime * listenedSeconds
               join channel in station.Channels on total.Channel equals channel.Name
               select (channel, total),
        ];
        int listening = working.Length;

        // A level component that hears nothing beside one that does has failed, though its amplifier may still hiss.
        if (working.Any(each => each.Channel.HearsSeam && each.Total.Flux > 0))
        {
            working = [.. working.Where(each => each.Total.Flux > 0 || !each.Channel.HearsSeam)];
        }

        if (!working.Any(each => each.Channel.HearsSeam)
            || layout.Place(station, working.Select(each => each.Channel)) is not { } place)
        {
            return default;
        }

        var reading = new Reading(
            Response.ToFace(layout.Face, place),
            working.Sum(each => each.Total.Flux * listenedSeconds / each.Total.LiveSeconds),
            working.Any(each => each.Total.Clipped));
        return new Heard(
            place, reading,
            (working.Length < listening ? EmissionDoubts.Dead : 0)
                | (listening < station.Channels.Count ? EmissionDoubts.Missing : 0));
    }

    private readonly record struct Heard(Geophone? Place, Reading? Reading, EmissionDoubts Doubts);
}
