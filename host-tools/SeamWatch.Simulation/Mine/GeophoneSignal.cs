using System.Numerics.Tensors;
using SeamWatch.Analysis.Sensors;

namespace SeamWatch.Simulation.Mine;

/// <summary>
/// The counts that one geophone's converter delivers, block after block, on its node's drifting clock.
/// </summary>
internal sealed class GeophoneSignal(VirtualMine mine, Geophone geophone, Oscillator clock, int seed)
{
    private const int NoiseBlock = 256, FullScale = (1 << 23) - 1;

    /// <summary>
    /// Waves are summed at least this finely, so that an onset falls between the converter's samples.
    /// </summary>
    private const double FineRateHz = 6000;

    private const double SoilHz = 9, SoilDamping = 0.06, SoilGain = 8;

    /// <summary>Noise is cut from here at random places, which is many times quicker than drawing it afresh.</summary>
    private static readonly float[] WhiteNoise = MakeNoise();

    /// <summary>In which the sensor's own swing falls to about a thousandth.</summary>
    private readonly double _swingSeconds = Math.Min(6.6 / geophone.Sensor.Poles.Min(pole => -pole.Real), 20);

    private readonly Random _random = Draws.Stream(seed, -2);
    private readonly float _offsetCounts = (float)Draws.Stream(seed, -3).Between(-3000, 3000);
    private readonly PriorityQueue<(Source Source, List<Ray> Rays), double> _coming = new();
    private readonly List<(long FirstSample, float[] Counts)> _sounding = [];
    private readonly float[] _block = new float[NoiseBlock];
    private int _taken = NoiseBlock;
    private long _nextSample;
    private long _nextMinute;

    public void Read(Span<int> counts)
    {
        while (!counts.IsEmpty)
        {
            if (_taken == NoiseBlock)
            {
                MakeBlock();
            }

            int length = Math.Min(counts.Length, NoiseBlock - _taken);
            TensorPrimitives.ConvertToIntegerNative<float, int>(_block.AsSpan(_taken, length), counts);
            counts = counts[length..];
            _taken += length;
        }
    }

    private static float[] MakeNoise()
    {
        Random random = Draws.Stream(0, -4);
        return [.. Enumerable.Range(0, 1 << 17).Select(_ => (float)random.Gaussian())];
    }

    private void MakeBlock()
    {
        double endSeconds = clock.SecondsAt(_nextSample + NoiseBlock);
        double noise =
            double.Hypot(geophone.NoiseMetresPerSecond, Propagation.ShearerNoise(mine, geophone, endSeconds));
        TensorPrimitives.Multiply(
            WhiteNoise.AsSpan(_random.Next(WhiteNoise.Length - NoiseBlock), NoiseBlock),
            (float)(noise * geophone.CountsPerMetrePerSecond), _block);
        TensorPrimitives.Add(_block, _offsetCounts, _block);
        StartArrivalsBefore(endSeconds);
        for (int index = _sounding.Count - 1; index >= 0; index--)
        {
            (long first, float[] wave) = _sounding[index];
            Span<float> part = _block.AsSpan((int)Math.Clamp(first - _nextSample, 0, NoiseBlock));
            ReadOnlySpan<float> rest = wave.AsSpan((int)Math.Max(_nextSample - first, 0));
            int length = Math.Min(part.Length, rest.Length);
            TensorPrimitives.Add(part[..length], rest[..length], part);
            if (length == rest.Length)
            {
                _sounding.RemoveAt(index);
            }
        }

        TensorPrimitives.Round<float>(_block, _block);
        TensorPrimitives.Clamp<float>(_block, -FullScale - 1, FullScale, _block);
        _nextSample += NoiseBlock;
        _taken = 0;
    }

    private void StartArrivalsBefore(double seconds)
    {
        for (; _nextMinute * TimeSpan.SecondsPerMinute <= seconds; _nextMinute++)
        {
            foreach (Source source in mine.SourcesIn(_nextMinute))
            {
                if (Propagation.Rays(mine, source, geophone) is { Count: > 0 } rays)
                {
                    _coming.Enqueue((source, rays), rays.Min(ray => ray.Seconds));
                }
            }
        }

        while (_coming.TryPeek(out (Source Source, List<Ray> Rays) arrival, out double onset) && onset < seconds)
        {
            _coming.Dequeue();
            long first = (long)clock.SampleAt(onset);
            _sounding.Add((first, Render(arrival.Source, arrival.Rays, clock.SecondsAt(first))));
        }
    }

    private float[] Render(Source source, List<Ray> rays, double startSeconds)
    {
        int finer = Math.Max(3, (int)Math.Ceiling(FineRateHz / geophone.SampleRateHz));
        double rateHz = geophone.SampleRateHz * finer;
        double[] wavelet = Wavelets.Of(source, rateHz);
        double ringingSeconds =
            Math.Max(geophone.Mounting == Mounting.Surface ? 3 : 0, _swingSeconds) + (10 / geophone.SampleRateHz);
        double lengthSeconds = rays.Max(ray => ray.Seconds) - startSeconds + ringingSeconds;
        double[] wave = new double[(int)(lengthSeconds * rateHz) + wavelet.Length + 2];
        foreach (Ray ray in rays)
        {
            double place = Math.Max(0, (ray.Seconds - startSeconds) * rateHz), late = place % 1;
            Span<double> early = wave.AsSpan((int)place, wavelet.Length);
            Span<double> next = wave.AsSpan((int)place + 1, wavelet.Length);
            TensorPrimitives.MultiplyAdd<double>(wavelet, ray.Amplitude * (1 - late), early, early);
            TensorPrimitives.MultiplyAdd<double>(wavelet, ray.Amplitude * late, next, next);
        }

        Sense(wave, rateHz);
        float[] counts = new float[wave.Length / finer];
        for (int index = 0; index < counts.Length; index++)
        {
            counts[index] = (float)(wave[index * finer] * geophone.CountsPerMetrePerSecond);
        }

        return counts;
    }

    /// <summary>
    /// The soil if there is any, the geophone's springs and masses, and the converter's anti-alias filter.
    /// </summary>
    private void Sense(double[] wave, double rateHz)
    {
        if (geophone.Mounting == Mounting.Surface)
        {
            double[] ringing = [.. wave];
            SecondOrder.BandPass(ringing, SoilHz / rateHz, SoilDamping);
            TensorPrimitives.MultiplyAdd<double>(ringing, SoilGain, wave, wave);
        }

        geophone.Sensor.Sense(wave, rateHz);
        SecondOrder.LowPass(wave, 0.4 * geophone.SampleRateHz / rateHz, damping: 0.383);
        SecondOrder.LowPass(wave, 0.4 * geophone.SampleRateHz / rateHz, damping: 0.924);
    }
}
