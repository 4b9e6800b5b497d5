namespace SeamWatch.Simulation.Mine;

/// <summary>A node in the virtual mine, with its geophones and a crystal up to 50 ppm off.</summary>
internal sealed class MineNode
{
    private readonly GeophoneSignal[] _signals;
    private readonly SampleSource _source;
    private int[] _counts = [];

    /// <param name="geophones">One for each input, all at one rate.</param>
    public MineNode(VirtualMine mine, int id, IReadOnlyList<Geophone> geophones, DateTime start, int seed)
    {
        Random random = Draws.Stream(seed, -100 - id);
        double rateHz = geophones[0].SampleRateHz;
        var crystal = new Oscillator(rateHz, random.Between(-50, 50), random.Next());
        Virtual = new VirtualNode(VirtualNode.SettingsFor(id, geophones.Count, rateHz), start, crystal, seed: seed);
        _signals = [.. geophones.Select(geophone => new GeophoneSignal(mine, geophone, crystal, random.Next()))];
        _source = Fill;
    }

    public VirtualNode Virtual { get; }

    /// <summary>Samples the ground up to a time since the start, and leaves the link's timers alone.</summary>
    public void SampleUntil(TimeSpan elapsed) =>
        Virtual.SampleUpTo((long)Virtual.Oscillator.SampleAt(elapsed.TotalSeconds), _source);

    private void Fill(long firstSample, int frames, byte[] raw)
    {
        _counts = _counts.Length >= frames ? _counts : new int[frames];
        for (int input = 0; input < _signals.Length; input++)
        {
            _signals[input].Read(_counts.AsSpan(0, frames));
            PackedFrames.Write(_counts.AsSpan(0, frames), input, _signals.Length, raw);
        }
    }
}
