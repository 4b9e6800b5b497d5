using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>The time for which a source keeps each station shaking: from its P, through its S, to the end of its coda.</summary>
internal sealed class Wake
{
    /// <summary>A detector closes while the ground still rings, and may open again for this many times as long.</summary>
    public const double CodaPerDuration = 3;

    public const double LongestCodaSeconds = 30;

    /// <summary>A source inside another's wake needs this much evidence, since a coda is full of chance coincidences.</summary>
    private const double EvidenceInCoda = 8;

    /// <summary>Under this share of the earlier peak a pulse is coda however it fits: a thousandth of the energy.</summary>
    private const double CodaPeakShare = 0.03;

    private readonly Network _network;
    private readonly double _codaSeconds;

    public Wake(Source source, Network network)
    {
        Source = source;
        _network = network;
        Onsets = [.. source.Picks.Select(pick => pick.Onset)];
        _codaSeconds = Math.Min(
            LongestCodaSeconds, CodaPerDuration * Onsets.Select(onset => onset.EndSeconds - onset.TimeSeconds).Median());
    }

    public Source Source { get; }

    /// <summary>The source's picks, and whatever has been put down to it since.</summary>
    public List<Onset> Onsets { get; }

    /// <summary>A pulse that was already open when the P came counts too: it holds this source's energy.</summary>
    public bool Covers(Onset onset)
    {
        double p = Travel(onset.Station, Phase.P);
        double s = _network.Model.HasS ? Travel(onset.Station, Phase.S) : p * VelocityModel.HighestVpOverVs;
        double slack = 3 * double.Hypot(onset.ErrorSeconds, Source.Looseness * p);
        return onset.EndSeconds >= Source.OriginSeconds + p - slack
            && onset.TimeSeconds <= Source.OriginSeconds + (1.1 * s) + _codaSeconds + slack;
    }

    /// <summary>How far an onset is from the nearer of this source's P and S.</summary>
    public double MissSeconds(Onset onset)
    {
        double p = Travel(onset.Station, Phase.P), since = onset.TimeSeconds - Source.OriginSeconds;
        double s = _network.Model.HasS ? Travel(onset.Station, Phase.S) : p * Math.Sqrt(3);
        return Math.Min(Math.Abs(since - p), Math.Abs(since - s));
    }

    /// <summary>Whether a later source is only this one's S or coda, taken for P.</summary>
    public bool Explains(Source later)
    {
        Onset[] onsets = [.. later.Picks.Select(pick => pick.Onset)];
        if (2 * onsets.Count(Covers) <= onsets.Length)
        {
            return false;
        }

        double share = onsets.Join(Onsets, each => each.Station, own => own.Station, (each, own) => each.Peak / own.Peak).Median();
        return IsOwnS(onsets) || share < CodaPeakShare || (later.Evidence < EvidenceInCoda && !(share > 1 / CodaPeakShare));
    }

    /// <summary>Wadati's test: the S of a source takes the same multiple of P's time to every station.</summary>
    private bool IsOwnS(Onset[] onsets)
    {
        double[] ratios = [.. onsets.Select(each => (each.TimeSeconds - Source.OriginSeconds) / Travel(each.Station, Phase.P))];
        double ratio = ratios.Median();
        int agreeing = ratios.Count(each => Math.Abs(each - ratio) <= ratio * Math.Max(0.02, 2 * Source.Looseness));
        return ratio is >= VelocityModel.LowestVpOverVs and <= VelocityModel.HighestVpOverVs && 4 * agreeing >= 3 * ratios.Length;
    }

    private double Travel(int station, Phase phase) => _network.Trace(Source.Position, station, phase).Seconds;
}
