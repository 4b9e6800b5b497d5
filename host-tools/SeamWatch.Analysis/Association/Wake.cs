using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>
/// The time for which a source keeps each station shaking: from its P, through its S, to the end of its coda.
/// </summary>
internal sealed class Wake
{
    /// <summary>
    /// A detector closes while the ground still rings, and may open again for this many times as long.
    /// </summary>
    public const double CodaPerDuration = 3;

    public const double LongestCodaSeconds = 30;

    /// <summary>
    /// A source inside another's wake needs this much evidence, since a coda is full of chance coincidences.
    /// </summary>
    private const double EvidenceInCoda = 8;

    /// <summary>
    /// Under this share of the earlier peak a pulse is coda however it fits: a thousandth of the energy.
    /// </summary>
    private const double CodaPeakShare = 0.03;

    /// <summary>
    /// The longer the shaking, the less a moment's lead means: a pulse this share of the coda early still belongs.
    /// </summary>
    private const double LeadPerCoda = 0.05;

    /// <summary>In the worst rock a P misses its computed time by this share of the travel time.</summary>
    private const double WorstMissShare = 0.3;

    /// <summary>Wider than any rock's Vp/Vs, since the origin time that it is measured from is in doubt too.</summary>
    private const double LowestRatio = 1.25, HighestRatio = 2.8;

    private readonly Source _source;
    private readonly Network _network;
    private readonly double _codaSeconds;
    private readonly double? _frequencyHz;

    public Wake(Source source, Network network)
    {
        (_source, _network) = (source, network);
        Picks = [.. source.Picks];
        Onsets = [.. source.Picks.Select(pick => pick.Onset)];
        _frequencyHz = Onsets.Average(onset => onset.Strongest.FrequencyHz);
        _codaSeconds = Math.Min(
            LongestCodaSeconds,
            CodaPerDuration * Onsets.Select(onset => onset.EndSeconds - onset.TimeSeconds).UpperQuartile());
    }

    public List<Pick> Picks { get; }

    /// <summary>The source's picks, and whatever has been put down to it since.</summary>
    public List<Onset> Onsets { get; }

    /// <summary>A pulse that was already open when the P came counts too: it holds this source's energy.</summary>
    public bool Covers(Onset onset)
    {
        double p = Travel(onset.Station, Phase.P);
        double s = _network.Model.HasS ? Travel(onset.Station, Phase.S) : p * VelocityModel.HighestVpOverVs;
        double slack = 3 * double.Hypot(onset.ErrorSeconds, _source.Looseness * p);

        // The face goes on cracking through a coda, and its pulses are far higher in pitch.
        bool crack = _network.Listeners[onset.Station].AtFace && onset.Strongest.FrequencyHz > 2 * _frequencyHz;
        double coda = crack ? 0 : _codaSeconds;
        return onset.EndSeconds >= _source.OriginSeconds + p - slack - (LeadPerCoda * coda)
            && onset.TimeSeconds <= _source.OriginSeconds + (1.1 * s) + slack + coda;
    }

    /// <summary>How far an onset is from the nearer of this source's P and S.</summary>
    public double MissSeconds(Onset onset)
    {
        double p = Travel(onset.Station, Phase.P), since = Since(onset);
        double s = _network.Model.HasS ? Travel(onset.Station, Phase.S) : p * Math.Sqrt(3);
        return Math.Min(Math.Abs(since - p), Math.Abs(since - s));
    }

    /// <summary>Takes in a later source that is only the rest of this one's P, or its S or coda taken for P.</summary>
    public bool TryAbsorb(Source later)
    {
        Onset[] onsets = [.. later.Picks.Select(pick => pick.Onset)];
        Pick[] missed =
        [
            .. from pick in later.Picks
               let station = pick.Onset.Station
               where pick.Phase == Phase.P && !Picks.Exists(own => own.Onset.Station == station)
               where Math.Abs((Since(pick.Onset) / Travel(station, Phase.P)) - 1) < WorstMissShare
               select pick,
        ];
        if (missed.Length == later.Picks.Count(pick => pick.Phase == Phase.P) && missed.Length > 0)
        {
            // No one velocity suits, say, both the stations in the seam and those on the surface.
            Picks.AddRange(missed);
        }
        else if (2 * onsets.Count(Covers) <= onsets.Length || !IsEcho(onsets, later.Evidence))
        {
            return false;
        }

        Onsets.AddRange(onsets);
        return true;
    }

    private bool IsEcho(Onset[] onsets, double evidence)
    {
        // With no station in common the share is not a number, and only the times speak.
        double share =
            onsets.Join(Onsets, each => each.Station, own => own.Station, (each, own) => each.Peak / own.Peak).Median();
        return !(share > 1 / CodaPeakShare) && (share < CodaPeakShare || evidence < EvidenceInCoda || IsOwnS(onsets));
    }

    /// <summary>
    /// Wadati's test: S takes one multiple of P's time to every station, where a repeat is equally late at all.
    /// </summary>
    private bool IsOwnS(Onset[] onsets)
    {
        // Where a station has a pick, its time holds the path's own error, which the S shares.
        double P(int station) => Picks.Where(own => own.Onset.Station == station && own.Phase == Phase.P)
            .Select(own => Since(own.Onset)).DefaultIfEmpty(Travel(station, Phase.P)).First();
        (double P, double Since)[] times = [.. onsets.Select(each => (P(each.Station), Since(each)))];
        double ratio = times.Select(each => each.Since / each.P).Median();
        double delay = times.Select(each => each.Since - each.P).Median();
        double asS = times.Select(each => Math.Abs(each.Since - (ratio * each.P))).Median();
        double asRepeat = times.Select(each => Math.Abs(each.Since - delay - each.P)).Median();
        return ratio is >= LowestRatio and <= HighestRatio && asS < asRepeat
            && asS <= Math.Max(0.08, 2 * _source.Looseness) * times.Average(each => each.Since);
    }

    private double Since(Onset onset) => onset.TimeSeconds - _source.OriginSeconds;

    private double Travel(int station, Phase phase) => _network.Trace(_source.Position, station, phase).Seconds;
}
