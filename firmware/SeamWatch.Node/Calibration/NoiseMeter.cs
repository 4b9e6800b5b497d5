namespace SeamWatch.Node.Calibration;

/// <summary>Offset, noise and mains hum over one second, which holds whole cycles of both 50 and 60 Hz.</summary>
internal sealed class NoiseMeter
{
    public double OffsetCounts;
    public double RmsCounts;
    public double HumRmsCounts;
    public int HumHz;

    private readonly Tone _fifty = new(50);
    private readonly Tone _sixty = new(60);
    private int _count;
    private int _origin;
    private long _sum;
    private long _sumOfSquares;
    private int _groupSize;
    private int _group;

    /// <summary>Hum is most of the noise, and the noise is more than the ADC's last bits.</summary>
    public bool Hums => HumRmsCounts > 2 && 2 * HumRmsCounts * HumRmsCounts > RmsCounts * RmsCounts;

    public void Start(int sampleRateHz)
    {
        // The tones are sought in sums of samples at 500 Hz or a little over, which is cheaper and loses under 3%.
        _groupSize = sampleRateHz < 1000 ? 1 : sampleRateHz / 500;
        _fifty.Start((double)sampleRateHz / _groupSize);
        _sixty.Start((double)sampleRateHz / _groupSize);
        _count = _group = 0;
        _sum = _sumOfSquares = 0;
    }

    /// <summary>5,000 samples of full scale fit the sums.</summary>
    public void Add(int counts)
    {
        if (_count == 0)
        {
            _origin = counts;
        }

        int away = counts - _origin;
        _sum += away;
        _sumOfSquares += (long)away * away;
        _group += away;
        if (++_count % _groupSize == 0)
        {
            _fifty.Add(_group);
            _sixty.Add(_group);
            _group = 0;
        }
    }

    public void Finish()
    {
        double mean = (double)_sum / _count;
        double fifty = _fifty.RootSum();
        double sixty = _sixty.RootSum();
        OffsetCounts = _origin + mean;
        RmsCounts = Real.Sqrt(((double)_sumOfSquares / _count) - (mean * mean));
        HumRmsCounts = (fifty < sixty ? sixty : fifty) / _count;
        HumHz = HumRmsCounts == 0 ? 0 : fifty < sixty ? 60 : 50;
    }

    /// <summary>Goertzel's recurrence for one frequency.</summary>
    private sealed class Tone(int hz)
    {
        private bool _inBand;
        private double _twiceCosine;
        private double _last;
        private double _beforeLast;

        public void Start(double rateHz)
        {
            double turn = 2 * Real.Pi * hz / rateHz;
            _inBand = hz < 0.45 * rateHz;
            _twiceCosine = _inBand ? 2 * Real.CosOfRoot(turn * turn) : 0;
            _last = _beforeLast = 0;
        }

        public void Add(int value)
        {
            double next = value + (_twiceCosine * _last) - _beforeLast;
            _beforeLast = _last;
            _last = next;
        }

        /// <summary>The tone's RMS, times the number of samples.</summary>
        public double RootSum() => _inBand
            ? Real.Sqrt(2 * ((_last * _last) + (_beforeLast * _beforeLast) - (_twiceCosine * _last * _beforeLast)))
            : 0;
    }
}
