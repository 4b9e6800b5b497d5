using System.Numerics.Tensors;
using SeamWatch.Analysis.Sensors;

namespace SeamWatch.Simulation.Mine;

/// <summary>The shape of each source's ground velocity, with ∫v²dt = 1.</summary>
internal static class Wavelets
{
    /// <summary>Rock passes little above this, whatever the source.</summary>
    private const double HighestHz = 120;

    public static double CornerHz(Tremor tremor) => 50 * Math.Pow(tremor.EnergyJoules / 1e3, -0.2);

    public static double[] Of(Source source, double rateHz)
    {
        double[] wavelet = source switch
        {
            FacePulse pulse => Ringing(pulse.FrequencyHz, cycles: 1.5, rateHz),
            Tremor tremor => Brune(CornerHz(tremor), rateHz),
            _ => Ringing(150, cycles: 2, rateHz),
        };
        TensorPrimitives.Multiply(wavelet, Math.Sqrt(rateHz / TensorPrimitives.SumOfSquares<double>(wavelet)), wavelet);
        return wavelet;
    }

    /// <param name="cycles">In which the amplitude falls by e.</param>
    private static double[] Ringing(double hz, double cycles, double rateHz)
    {
        double[] wavelet = new double[(int)(8 * cycles * rateHz / hz) + 2];
        var step = System.Numerics.Complex.FromPolarCoordinates(
            Math.Exp(-hz / (cycles * rateHz)), 2 * Math.PI * hz / rateHz);
        System.Numerics.Complex phasor = 1;
        for (int index = 0; index < wavelet.Length; index++, phasor *= step)
        {
            wavelet[index] = phasor.Imaginary;
        }

        return wavelet;
    }

    private static double[] Brune(double cornerHz, double rateHz)
    {
        double[] wavelet = new double[(int)(((2 / cornerHz) + (2 / HighestHz)) * rateHz)];
        double previous = 0;
        for (int index = 0; index < wavelet.Length; index++)
        {
            // Differences of the displacement, so that the ground comes back to where it was.
            double angle = 2 * Math.PI * cornerHz * index / rateHz;
            double displacement = angle * Math.Exp(-angle);
            (wavelet[index], previous) = (displacement - previous, displacement);
        }

        SecondOrder.LowPass(wavelet, HighestHz / rateHz, damping: 1);
        return wavelet;
    }
}
