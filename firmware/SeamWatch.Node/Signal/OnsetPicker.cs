namespace SeamWatch.Node.Signal;

/// <summary>
/// Finds the P onset near a trigger: the Haar product gives its neighbourhood, and AIC the sample. The work is done
/// in slices of under 10,000 instructions, so that no poll is long.
/// </summary>
internal sealed class OnsetPicker
{
    /// <summary>A first motion counts from this many times the noise's RMS.</summary>
    private const int MotionMultiple = 4;

    /// <summary>The uncertainty of a pulse whose onset could not be found, as when it began in a gap.</summary>
    private const int UnknownSamples = 64;

    private const int SliceSamples = 112;
    private const int LongestFaintSamples = 16;

    /// <summary>The likelihood of even the sharpest onset spreads this far.</summary>
    private const int SharpSpreadQ8 = 384;

    public readonly PickWindow Window;

    /// <summary>The result: in 65536ths of a sample, as <see cref="Pulse"/> has them.</summary>
    public long OnsetQ16;
    public int UncertaintyQ16;
    public int Polarity;

    /// <summary>The window's peak after the onset, over its RMS just before.</summary>
    public int Contrast;

    private readonly HaarProduct _haar;
    private readonly AicOnset _aic;
    private ChannelSamples? _samples;
    private Stage _stage;
    private int _reachSamples;
    private int _next;
    private int _end;

    public OnsetPicker(PickerSettings settings)
    {
        // Each of the three is done with the scratch before the next one starts.
        long[] scratch = new long[settings.BeforeSamples + settings.AfterSamples + 1];
        Window = new PickWindow(settings, scratch);
        _haar = new HaarProduct(settings, Window, scratch);
        _aic = new AicOnset(settings, Window, scratch);
    }

    private enum Stage
    {
        Load,
        ChooseSmoothing,
        Smooth,
        MeasureNoise,
        Multiply,
        Locate,
        Evaluate,
        Conclude,
    }

    /// <summary>Starts on the samples from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    /// <param name="reachSamples">How far back from the trigger the onset's neighbourhood is looked for.</param>
    public void Begin(ChannelSamples samples, long first, long trigger, long end, int reachSamples)
    {
        _reachSamples = reachSamples;
        _samples = samples;
        Window.First = first;
        Window.Trigger = (int)(trigger - first);
        Window.Length = (int)(end - first);
        Enter(Stage.Load, 0, Window.Length);
    }

    /// <summary>Does one slice; true once the result is ready.</summary>
    public bool Step()
    {
        int from = _next;
        int to = _next = _end - from > SliceSamples ? from + SliceSamples : _end;
        switch (_stage)
        {
            case Stage.Load:
                _samples!.Read(Window.First + from, to - from, Window.Counts, from);
                Window.HighPass(from, to);
                return Then(Stage.ChooseSmoothing, 0, 0);
            case Stage.ChooseSmoothing:
                Window.ChooseSmoothing();
                return Then(Stage.Smooth, 0, Window.Length);
            case Stage.Smooth:
                Window.Smooth(from, to);
                return Then(Stage.MeasureNoise, 0, 0);
            case Stage.MeasureNoise:
                _haar.Begin(_reachSamples);
                return Then(Stage.Multiply, _haar.Start, Window.Length);
            case Stage.Multiply:
                _haar.Multiply(from, to, 1);
                return Then(Stage.Locate, 0, 0);
            case Stage.Locate:
                _aic.Begin(_haar.Neighbourhood());
                return Then(Stage.Evaluate, 0, 0);
            case Stage.Evaluate:
                return _aic.Evaluate() && Then(Stage.Conclude, 0, 0);
            default:
                Conclude();
                return true;
        }
    }

    private bool Then(Stage stage, int from, int to)
    {
        if (_next >= _end)
        {
            Enter(stage, from, to);
        }

        return false;
    }

    private void Enter(Stage stage, int from, int to)
    {
        _stage = stage;
        _next = from;
        _end = to;
    }

    private void Conclude()
    {
        if (!_aic.Conclude())
        {
            OnsetQ16 = (Window.First + Window.Trigger) << 16;
            UncertaintyQ16 = UnknownSamples << 16;
            Polarity = Contrast = 0;
            return;
        }

        int split = (_aic.OnsetQ8 + 128) >> 8;
        int noise = _aic.RmsBefore(split - _aic.From > 16 ? split - 8 : split) + 1;
        int onset = StartOfSwing(split, MotionMultiple * noise);
        int onsetQ8 = onset < split ? onset << 8 : _aic.OnsetQ8;
        int clear = FirstOver(onset, MotionMultiple * noise);
        int faint = clear - onset < LongestFaintSamples ? clear - onset : LongestFaintSamples;
        bool unclear = clear == Window.Length || clear - onset > 4 + Window.SmoothingSamples;
        Polarity = unclear ? 0 : Window.Wave[clear] > 0 ? 1 : -1;
        Contrast = Window.PeakBetween(onset, Window.Length) / noise;

        // The wave began between the last quiet sample and the first loud one. Smoothing makes it seem later still,
        // and so does a start that is slow to leave the noise: each by an eighth of its length.
        onsetQ8 -= 128 + (32 * (Window.SmoothingSamples - 1 + faint));
        OnsetQ16 = (Window.First << 16) + ((onsetQ8 < 0 ? 0 : onsetQ8) << 8);
        UncertaintyQ16 = UncertaintyQ8(onset, faint) << 8;
    }

    /// <summary>
    /// The likelihood alone is too sure of a gradual onset, so the time that the wave takes to leave the noise and to
    /// reach half its peak count too. The weights are fitted to analysts' picks and to simulated onsets.
    /// </summary>
    private int UncertaintyQ8(int onset, int faintSamples)
    {
        int rise = FirstOver(onset, Window.PeakBetween(onset, _aic.To) / 2) - onset;
        int doubtQ8 = _aic.SpreadQ8 > SharpSpreadQ8 ? _aic.SpreadQ8 - SharpSpreadQ8 : 0;
        return 48 + (128 * faintSamples) + (56 * rise) + (doubtQ8 / 4);
    }

    /// <summary>
    /// AIC splits a strong, gradual onset part of the way up its first swing: this goes back down it.
    /// </summary>
    private int StartOfSwing(int index, int level)
    {
        int[] wave = Window.Wave;
        int sign = wave[index] > 0 ? 1 : -1;
        while (index > _aic.From && sign * wave[index - 1] > level && sign * wave[index - 1] < sign * wave[index])
        {
            index--;
        }

        return index;
    }

    private int FirstOver(int index, int level)
    {
        int[] wave = Window.Wave;
        int end = Window.Length;
        while (index < end && wave[index] <= level && -wave[index] <= level)
        {
            index++;
        }

        return index;
    }
}
