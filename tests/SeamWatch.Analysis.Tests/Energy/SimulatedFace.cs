using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Energy;

namespace SeamWatch.Analysis.Tests.Energy;

internal enum GammaHistory
{
    Steady,
    Weekly,
    Walk,
    Step,
}

/// <summary>
/// Hours of a 200 m face with known E and γ. Its readings are sums over point sources, written out from the paper's
/// eq. 2.10, and share no code with the inversion.
/// </summary>
internal sealed record SimulatedFace(double[] Distances, double[] Energies, double[] Gammas, double[][] Fluxes)
{
    public const int TwoWeeks = 336;

    public static readonly Face Face = new(200, 2.5);
    public static readonly double[] FourGeophones = [30, 60, 90, 120];

    public static SimulatedFace Run(
        int seed, GammaHistory history = GammaHistory.Weekly, double[] distances = null, double scatter = 0.3,
        int hours = TwoWeeks)
    {
        distances ??= FourGeophones;
        var random = new Random(seed);
        double phase = 2 * random.NextDouble(), walk = 0.025, level = 0;
        double[] energies = new double[hours], gammas = new double[hours];
        double[][] fluxes = new double[hours][];
        for (int hour = 0; hour < hours; hour++)
        {
            walk = 0.008 + Math.Abs(walk - 0.008 + Normal.Sample(random, 0, 0.0004));
            level = (0.7 * level) + Normal.Sample(random, 0, 0.5);
            double energy = energies[hour] = 300 * Math.Exp(level);
            double gamma = gammas[hour] = history switch
            {
                GammaHistory.Weekly => 0.025 + (0.008 * double.SinPi(phase + (hour / 84.0))),
                GammaHistory.Walk => walk,
                GammaHistory.Step => hour < hours / 2 ? 0.018 : 0.03,
                _ => 0.025,
            };
            fluxes[hour] = Array.ConvertAll(
                distances, ahead => Flux(ahead, 0, _ => energy, _ => gamma) * LogNormal.Sample(random, 0, scatter));
        }

        return new SimulatedFace(distances, energies, gammas, fluxes);
    }

    /// <param name="energyAt">What the whole face would emit, were it all like this place on it.</param>
    /// <param name="meanGammaTo">Over the way to a geophone this far ahead.</param>
    public static double Flux(
        double ahead, double along, Func<double, double> energyAt, Func<double, double> meanGammaTo)
    {
        const int Sources = 120;
        double flux = 0, gamma = meanGammaTo(ahead);
        for (int source = 0; source < Sources; source++)
        {
            double place = (source + 0.5) * 200 / Sources, x = Math.Abs(place - along),
                r = Math.Sqrt((x * x) + (ahead * ahead));
            double axial = 0.9 * (0.111 + (x / r));
            flux +=
                energyAt(place) / Sources * Math.Exp(-gamma * r) / (Math.PI * r * 2.5) * axial * axial / (1300 * 1800);
        }

        return flux;
    }

    public Reading[][] Readings()
    {
        Response[] responses = Array.ConvertAll(Distances, ahead => Response.ToFace(Face, new Geophone(ahead)));
        return Array.ConvertAll(
            Fluxes, hour => hour.Zip(responses, (flux, response) => new Reading(response, flux)).ToArray());
    }

    public double MeanSquareLogError(IEnumerable<Emission> results) =>
        results.Zip(Energies, (result, truth) => Math.Pow(Math.Log(result.EnergyJoules!.Value.Value / truth), 2))
            .Average();

    /// <summary>
    /// The paper's estimator at whichever smoothing, from half a day to the whole record, suits this record best.
    /// </summary>
    public double PapersBestMeanSquare() => new[] { 13, 25, 49, 97, 193, 673 }.Min(
        window => MeanSquareLogError(
            Inversion.Smooth(Readings(), new InversionOptions { Misfit = Misfit.Linear, WindowPeriods = window })));

    public (double Energy, double Gamma) Coverage(Emission[] results) => (
        Share(results.Select(result => result.EnergyJoules!.Value), Energies),
        Share(results.Select(result => result.GammaPerMetre), Gammas));

    private static double Share(IEnumerable<Estimate> estimates, double[] truths) =>
        estimates.Zip(truths, (estimate, truth) => estimate.Low <= truth && truth <= estimate.High ? 1.0 : 0).Average();
}
