using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Calibration;

/// <summary>
/// Calibrates one geophone in place: listens to it, lifts its mass with a current, lets go, and fits the swing, twice.
/// Switchings are found in the samples, since the ADC's buffer puts an unknown time between the pin and the stream.
/// </summary>
internal sealed class Calibrator
{
    private const int LongestLatencySeconds = 3;
    private const int SwingSamplesPerPeriod = 100;

    // In periods of the nominal frequency, for a damping as low as 0.25: to 0.01%, and from full scale to one count.
    private const int LiftPeriods = 6;
    private const int RingDownPeriods = 11;
    private const int LongestRingDownSeconds = 30;

    /// <summary>Nothing may be detected while this is set. It lasts until the mass has come to rest.</summary>
    public bool Busy;

    /// <summary>The board copies this to the current source's switch.</summary>
    public bool CoilDriven;
    public int Channel;

    private readonly NodeSettings _settings;
    private readonly SampleLayout _layout;
    private readonly Release _release = new();
    private readonly Diagnosis _diagnosis;

    // The first release was good, so a second is to follow the ring-down.
    private bool _again;
    private bool _hasResult;
    private Stage _stage;

    // Raw samples until the stage ends by itself.
    private int _samplesLeft;
    private int _periodSamples;

    private long _sum;
    private int _summed;
    private int _last;
    private int _beforeLast;
    private int _blurLeft;

    // A switching shows as the signal's leaving this band.
    private int _lowest;
    private int _highest;

    public Calibrator(NodeSettings settings, SampleLayout layout)
    {
        _settings = settings;
        _layout = layout;
        _diagnosis = new Diagnosis(settings, _release);
    }

    private enum Stage
    {
        Idle,
        Listen,
        AwaitLift,
        Settle,
        Hold,
        AwaitRelease,
        Record,
        Fit,
        RingDown,
    }

    public bool Start(int channel)
    {
        if (Busy || channel < 0 || channel >= _layout.Channels)
        {
            return false;
        }

        Busy = true;
        Channel = channel;
        _hasResult = false;
        _diagnosis.Start(channel);
        _periodSamples = (_settings[SettingKey.SampleRateMilliHz] / _settings[SettingKey.SensorNaturalMilliHz]) + 1;
        _release.Decimation = _periodSamples < SwingSamplesPerPeriod ? 1 : _periodSamples / SwingSamplesPerPeriod;
        _release.Noise.Start(_settings.SampleRateHz);
        Enter(Stage.Listen, _settings.SampleRateHz);
        return true;
    }

    public void Push(byte[] raw, int offset, int frames)
    {
        for (; frames > 0 && Busy; frames--, offset += _layout.FrameBytes)
        {
            if (_stage < Stage.Fit)
            {
                Take(_layout.Read(raw, offset, Channel));
            }

            if (--_samplesLeft <= 0 && _stage != Stage.Fit)
            {
                EndStage();
            }
        }
    }

    /// <summary>Lost samples spoil a run that is still recording.</summary>
    public void Skip(int frames)
    {
        if (Busy && frames > 0 && _stage < Stage.Fit)
        {
            CoilDriven = _again = false;
            Enter(Stage.RingDown, BlindRingDownSamples());
        }
    }

    /// <summary>Does a slice of the fit, and returns whether there is more to do before new samples come.</summary>
    public bool Poll()
    {
        if (_stage != Stage.Fit)
        {
            return false;
        }

        if (_release.Fit.Poll())
        {
            return true;
        }

        _again = _diagnosis.TakeRelease();
        Enter(Stage.RingDown, _samplesLeft + RingDownSamples());
        return false;
    }

    /// <summary>
    /// A result comes once, as <see cref="Busy"/> clears. Save the settings then: they hold the last run.
    /// </summary>
    public bool TryTakeResult(CalibrationResult into)
    {
        if (!_hasResult)
        {
            return false;
        }

        into.CopyFrom(_diagnosis.Result);
        _hasResult = false;
        return true;
    }

    private void Take(int counts)
    {
        switch (_stage)
        {
            case Stage.Listen:
                _release.Noise.Add(counts);
                break;
            case Stage.AwaitLift when counts < _lowest || counts > _highest:
                EndStage();
                break;
            case Stage.Hold:
                _sum += counts;
                _summed++;
                break;
            case Stage.AwaitRelease when counts < _lowest || counts > _highest:
                _blurLeft = Release.BlurSamples + 1;
                Enter(Stage.Record, (_release.Swing.Length + _blurLeft) * _release.Decimation);
                Record(counts);
                break;
            case Stage.Record:
                Record(counts);
                break;
        }
    }

    // The 1-2-1 takes out the ringing near half the sample rate that a steep ADC filter leaves after the step.
    private void Record(int counts)
    {
        _release.Clipped |= IsFullScale(counts);
        _sum += counts;
        if (++_summed < _release.Decimation)
        {
            return;
        }

        int mean = (int)(_sum / _summed);
        if (--_blurLeft < 0)
        {
            _release.Swing[_release.SwingCount++] = (_beforeLast + (2 * _last) + mean + 2) >> 2;
        }

        _beforeLast = _last;
        _last = mean;
        _sum = _summed = 0;
    }

    private void EndStage()
    {
        int rateHz = _settings.SampleRateHz;
        NoiseMeter noise = _release.Noise;
        switch (_stage)
        {
            case Stage.Listen:
                noise.Finish();
                Lift();
                break;
            case Stage.RingDown when _again:
                Lift();
                break;
            case Stage.AwaitLift:
                Enter(Stage.Settle, LiftPeriods * _periodSamples);
                break;
            case Stage.Settle:
                // A fifth of a second holds whole cycles of any mains.
                Enter(Stage.Hold, rateHz / 5);
                break;
            case Stage.Hold:
                _release.HeldCounts = (double)_sum / _summed;
                _release.HeldAtFullScale = IsFullScale((int)(_sum / _summed));
                Switch(false, _release.HeldCounts, Real.Abs(_release.HeldCounts - noise.OffsetCounts) / 2);
                Enter(Stage.AwaitRelease, LongestLatencySeconds * rateHz);
                break;
            case Stage.AwaitRelease or Stage.Record:
                _release.StartFit();
                Enter(Stage.Fit, -_release.SwingCount * _release.Decimation);
                break;
            default:
                Busy = false;
                _hasResult = true;
                _stage = Stage.Idle;
                break;
        }
    }

    private void Lift()
    {
        _release.SwingCount = 0;
        _release.Clipped = false;
        Switch(true, _release.Noise.OffsetCounts, 0);
        Enter(Stage.AwaitLift, LongestLatencySeconds * _settings.SampleRateHz);
    }

    private void Switch(bool driven, double levelCounts, double leastStepCounts)
    {
        double noiseCounts = (6 * _release.Noise.RmsCounts) + 4;
        double band = leastStepCounts > noiseCounts ? leastStepCounts : noiseCounts;
        CoilDriven = driven;
        _lowest = Real.ToInt(levelCounts - band);
        _highest = Real.ToInt(levelCounts + band);
    }

    private void Enter(Stage stage, int samples)
    {
        _stage = stage;
        _samplesLeft = samples;
        _sum = _summed = 0;
    }

    // From the release. A measured swing gives its own time to fall from full scale to a count: 16 time constants.
    private int RingDownSamples()
    {
        if (!_diagnosis.Measured)
        {
            return BlindRingDownSamples();
        }

        SwingFit fit = _release.Fit;
        double slowestDecay = fit.Natural * (fit.Damping - Real.Sqrt((fit.Damping * fit.Damping) - 1));
        int samples = Real.ToInt(16 / slowestDecay * _release.Decimation);

        // One switch may drive all of a board's coils, and another may ring for longer than this one.
        int shortest = _again ? 0 : RingDownPeriods * _periodSamples;
        return FixedPoint.Clamp(samples, shortest, LongestRingDownSeconds * _settings.SampleRateHz);
    }

    private int BlindRingDownSamples() =>
        (LongestLatencySeconds * _settings.SampleRateHz) + (RingDownPeriods * _periodSamples);

    private static bool IsFullScale(int counts) => counts is >= SampleLayout.MaxCounts or <= -SampleLayout.MaxCounts;
}
