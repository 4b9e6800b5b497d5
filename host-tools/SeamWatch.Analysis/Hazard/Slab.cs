using System.Runtime.InteropServices;

namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// Hands out the arrays in which a forecaster keeps all that it has learnt, so that it can be saved whole.
/// </summary>
internal sealed class Slab
{
    private readonly List<double[]> _arrays = [];

    public double[] Take(int length)
    {
        _arrays.Add(new double[length]);
        return _arrays[^1];
    }

    public byte[] Save() => MemoryMarshal.AsBytes<double>([.. _arrays.SelectMany(array => array)]).ToArray();

    /// <param name="saved">From a forecaster with the same settings.</param>
    public void Restore(byte[] saved)
    {
        ReadOnlySpan<double> rest = MemoryMarshal.Cast<byte, double>(saved);
        foreach (double[] array in _arrays)
        {
            rest[..array.Length].CopyTo(array);
            rest = rest[array.Length..];
        }
    }
}
