namespace SeamWatch.Surface.Collection;

internal sealed record CollectorOptions
{
    public string BusName { get; init; } = "";

    /// <summary>Paces backlogs and retries; it need only be roughly right.</summary>
    public int BitsPerSecond { get; init; } = 50_000;

    /// <summary>Fetch every trigger's waveform, as a replay can afford to.</summary>
    public bool AllWaveforms { get; init; }

    /// <summary>The bus is a recording: ask for no waveform, and keep those that it holds.</summary>
    public bool ListenOnly { get; init; }

    /// <summary>Is told of trouble, in one sentence.</summary>
    public Action<string> Report { get; init; } = _ => { };
}
