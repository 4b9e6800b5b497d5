namespace SeamWatch.Analysis.Energy;

/// <summary>
/// One period's usable readings, with the model made linear about one γ. Each geophone then has its own opinion of
/// ln E, which moves with γ in proportion to its range; E and γ are the straight line through those opinions.
/// </summary>
internal sealed class PeriodFit
{
    /// <summary>Ranges that differ by less tell nothing of γ: a 1% error would move it by its usual size.</summary>
    private const double LeastSpreadSquareMetres = 1;

    private readonly IReadOnlyList<Reading?> _readings;
    private readonly List<int> _used = [];
    private readonly double[] _logReading;
    private readonly double[] _logEnergy;
    private readonly double[] _rangeMetres;

    /// <param name="step">The period's place in time, counted in periods.</param>
    public PeriodFit(double step, IReadOnlyList<Reading?> readings)
    {
        Step = step;
        _readings = readings;
        _logReading = new double[readings.Count];
        _logEnergy = new double[readings.Count];
        _rangeMetres = new double[readings.Count];
        Triage();
        Solve();
    }

    public double Step { get; }

    public EmissionDoubts Doubts { get; private set; }

    public int? Suspect { get; private set; }

    /// <summary>The geophones disagree, and all are still in use.</summary>
    public bool IsUnsettled =>
        Doubts.HasFlag(EmissionDoubts.Disagree) && (Suspect is not int suspect || _used.Contains(suspect));

    /// <summary>γ has changed at a stroke since the period before, so it is not smoothed across.</summary>
    public bool FollowsJump { get; set; }

    /// <summary>The part of γ that came with a jump, and may be a geophone's fault.</summary>
    public double DoubtedShift { get; set; }

    /// <summary>The indices of the geophones in use.</summary>
    public List<int> Used => _used;

    public int GeophoneCount => _readings.Count;

    public bool MeasuresGamma { get; private set; }

    /// <summary>What is left to measure the scatter with, once E and γ are fitted.</summary>
    public int Freedom => Doubts.HasFlag(EmissionDoubts.LowerBound)
        ? 0
        : Math.Max(0, _used.Count - (MeasuresGamma ? 2 : 1));

    /// <summary>The γ about which the model is linear.</summary>
    public double Gamma { get; private set; }

    /// <summary>
    /// The γ that this period asks for, bounds aside. Its variance is scatter² / <see cref="Spread"/>.
    /// </summary>
    public double OwnGamma { get; private set; }

    /// <summary>ln E at <see cref="Gamma"/>.</summary>
    public double LogEnergy { get; private set; }

    public double MeanRangeMetres { get; private set; }

    /// <summary>The sum of squared deviations of the ranges, in m².</summary>
    public double Spread { get; private set; }

    /// <summary>The sum of squared residuals at <see cref="OwnGamma"/>.</summary>
    public double ResidualSquares { get; private set; }

    public Reading ReadingOf(int geophone) => _readings[geophone]!;

    /// <summary>How much farther the geophone is than the mean.</summary>
    public double Lever(int geophone) => _rangeMetres[geophone] - MeanRangeMetres;

    /// <summary>The logarithm of reading over model, with E fitted and γ as given.</summary>
    public double Residual(int geophone, double gamma) =>
        _logEnergy[geophone] - LogEnergy + (Lever(geophone) * (gamma - Gamma));

    public void Doubt(EmissionDoubts doubt) => Doubts |= doubt;

    /// <summary>Names the geophone that disagrees, and solves again without it if asked to.</summary>
    public void Blame(int geophone, bool leaveOut)
    {
        Doubts |= EmissionDoubts.Disagree;
        Suspect ??= geophone;
        if (leaveOut)
        {
            _used.Remove(geophone);
            Solve();
        }
    }

    /// <summary>Takes γ as known, so that the readings are fitted by E alone.</summary>
    public void HoldGamma(double gamma)
    {
        MeasuresGamma = false;
        LineariseAt(gamma);
    }

    public void LineariseAt(double gamma)
    {
        Gamma = OwnGamma = gamma;
        if (_used.Count == 0)
        {
            return;
        }

        double logEnergy = 0, range = 0;
        foreach (int geophone in _used)
        {
            (double logPerJoule, _rangeMetres[geophone]) = ReadingOf(geophone).Response.At(gamma);
            logEnergy += _logEnergy[geophone] = _logReading[geophone] - logPerJoule;
            range += _rangeMetres[geophone];
        }

        (LogEnergy, MeanRangeMetres) = (logEnergy / _used.Count, range / _used.Count);
        double spread = 0, product = 0, squares = 0;
        foreach (int geophone in _used)
        {
            (double lever, double residual) = (Lever(geophone), Residual(geophone, gamma));
            spread += lever * lever;
            product += lever * residual;
            squares += residual * residual;
        }

        double slope = MeasuresGamma ? product / spread : 0;
        (Spread, OwnGamma, ResidualSquares) = (spread, gamma - slope, Math.Max(0, squares - (slope * product)));
    }

    /// <summary>Gauss-Newton within the bounds. The model is nearly linear, so it takes a few steps.</summary>
    private void Solve()
    {
        MeasuresGamma = _used.Count > 1 && !Doubts.HasFlag(EmissionDoubts.LowerBound);
        LineariseAt(InversionOptions.UsualGammaPerMetre);
        if (MeasuresGamma && Spread < LeastSpreadSquareMetres)
        {
            HoldGamma(Gamma);
        }

        for (int pass = 0; pass < 40; pass++)
        {
            double next = Math.Clamp(OwnGamma, 0, InversionOptions.HighestGammaPerMetre);
            if (Math.Abs(next - Gamma) < 1e-9)
            {
                break;
            }

            LineariseAt(next);
        }
    }

    private void Triage()
    {
        int listening = 0, silent = 0, clipped = 0;
        foreach (Reading? reading in _readings)
        {
            if (reading is not null && !(reading.Value >= 0 && double.IsFinite(reading.Value)))
            {
                throw new ArgumentException($"A reading must be a finite number from 0 up, not {reading.Value}.");
            }

            listening += reading is null ? 0 : 1;
            silent += reading is { Value: 0 } ? 1 : 0;
            clipped += reading is { Value: > 0, Clipped: true } ? 1 : 0;
        }

        bool allClipped = clipped > 0 && clipped + silent == listening;
        Doubts = listening == 0 ? EmissionDoubts.NoData
            : (listening < _readings.Count ? EmissionDoubts.Missing : 0)
            | (silent == listening ? EmissionDoubts.Quiet : silent > 0 ? EmissionDoubts.Dead : 0)
            | (clipped > 0 ? EmissionDoubts.Clipped : 0)
            | (allClipped ? EmissionDoubts.LowerBound : 0);
        for (int geophone = 0; geophone < _readings.Count; geophone++)
        {
            if (_readings[geophone] is { Value: > 0 } reading && (allClipped || !reading.Clipped))
            {
                _used.Add(geophone);
                _logReading[geophone] = Math.Log(reading.Value);
            }
        }
    }
}
