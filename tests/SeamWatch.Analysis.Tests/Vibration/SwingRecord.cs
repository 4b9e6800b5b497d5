using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Analysis.Tests.Vibration;

/// <summary>A made-up record of decaying sines in noise, with its truth.</summary>
internal sealed record SwingRecord(double[] Samples, double RateHz, double OnsetSeconds, Resonance[] Truth)
{
    private static readonly double[] Rates = [200, 250, 500, 1000];

    /// <summary>Draws the rate, length, lead-in, units, offset, phases, frequencies and dampings.</summary>
    /// <param name="noise">Its RMS, as a share of the first resonance's A.</param>
    /// <param name="overlapping">Neighbouring peaks are one to two and a half of their widths apart.</param>
    public static SwingRecord Draw(int seed, int resonances, double noise, bool overlapping = false)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double rateHz = Rates[random.Next(Rates.Length)], unit = Math.Pow(10, Between(-7, 5));
        double hertz = Between(3, 15), alpha = Math.Tau * hertz * Between(0.02, 0.06);
        List<Resonance> truth = [new(hertz, alpha, unit)];
        while (truth.Count < resonances)
        {
            hertz = overlapping ? hertz + (Between(1, 2.5) * alpha / Math.PI) : hertz * Between(1.4, 2);
            truth.Add(new Resonance(hertz, alpha * Between(0.7, overlapping ? 1.3 : 2), unit * Between(0.5, 1.3)));
        }

        double onset = seed % 3 == 0 ? 0 : Between(0.3, 3), offset = unit * Between(-3, 3);
        double[] samples =
            Records.Noise((int)((onset + (Between(4, 12) / alpha)) * rateHz), noise * unit, seed).Plus(_ => offset);
        foreach (Resonance each in truth)
        {
            double phase = seed % 2 == 0 ? 0 : Between(0, Math.Tau);
            samples = samples.Plus(index => (index / rateHz) - onset is >= 0 and var time
                ? each.Amplitude * Math.Exp(-each.AlphaPerSecond * time) * Math.Sin(
                    (Math.Tau * each.FrequencyHz.Value * time) + phase)
                : 0);
        }

        return new SwingRecord(samples, rateHz, onset, [.. truth]);
    }

    /// <summary>Adds 20 ms at five times the first resonance's A: half a sine, a box, or two cycles.</summary>
    public SwingRecord WithSpike(double delaySeconds, int shape) => this with
    {
        Samples =
            Samples.Plus(index => ((index / RateHz) - OnsetSeconds - delaySeconds) / 0.02 is >= 0 and < 1 and var part
            ? 5 * Truth[0].Amplitude * shape switch { 0 => double.SinPi(part), 1 => 1, _ => double.CosPi(4 * part) }
            : 0),
    };

    public VibrationFit Fit() => VibrationFit.Of(Samples, RateHz);

    /// <summary>
    /// The largest relative error of any f0, α or A in either domain. One if a resonance is missed or made up.
    /// </summary>
    public double WorstError(VibrationFit fit) =>
        fit.Resonances.Count != Truth.Length || fit.Envelope is null != Truth.Length > 1
        ? 1
        : fit.Resonances.Append(fit.Envelope ?? fit.Resonances[0]).Zip(Truth.Append(Truth[0])).Max(pair => new[]
        {
            pair.First.FrequencyHz / pair.Second.FrequencyHz ?? 2,
            pair.First.AlphaPerSecond / pair.Second.AlphaPerSecond,
            pair.First.Amplitude / pair.Second.Amplitude,
        }.Max(ratio => Math.Abs(ratio - 1)));
}
