namespace SeamWatch.Node.Calibration;

/// <summary>
/// Fits the free swing of a mass on a spring, y = offset + exp(-σk)·(A·cos ωk + B·sin(ωk)/ω), to samples k = 0, 1...
/// It works in ω², which simply turns negative past critical damping, and in slices, so that the node keeps sampling.
/// </summary>
/// <remarks>
/// The first pass needs no guess: integrated twice, the equation of motion is linear in its coefficients. Later passes
/// are Gauss-Newton steps, which take out the bias that noise leaves in that. Rates are per sample.
/// </remarks>
internal sealed class SwingFit
{
    public const int LeastSamples = 12;

    // About 8,000 IL.
    private const int SamplesPerSlice = 14;
    private const int MostPasses = 30;
    private const double SettledImprovement = 1e-5;

    // Under four samples a period the swing cannot be told from its alias.
    private const double HighestNatural = Real.Pi / 2;

    private const int Offset = 0;
    private const int Cosine = 1;
    private const int Sine = 2;
    private const int Decay = 3;
    private const int Square = 4;

    /// <summary>Whether the finished fit settled on a swing. Only then do the results mean anything.</summary>
    public bool Found;

    /// <summary>The undamped frequency, in radians a sample.</summary>
    public double Natural;

    /// <summary>As a fraction of critical.</summary>
    public double Damping;

    /// <summary>The RMS of what is left, against the RMS of the swing.</summary>
    public double Misfit;

    /// <summary>
    /// 1 if what is left is white; (1 + ρ)/(1 - ρ) if neighbours correlate by ρ. Variances grow by it.
    /// </summary>
    public double Colour;

    /// <summary>Standard errors: the frequency's is relative.</summary>
    public double NaturalError;
    public double DampingError;

    private readonly NormalEquations _equations = new();
    private readonly double[] _model = new double[NormalEquations.Unknowns];
    private readonly double[] _step = new double[NormalEquations.Unknowns];
    private int[] _samples = new int[0];
    private int _count;
    private int _next;
    private int _pass;
    private bool _finished = true;
    private double _bestCost;

    // Carried from slice to slice: the two integrals in the first pass, the two damped waves in the others.
    private double _first;
    private double _second;
    private double _cost;
    private double _swingPower;
    private double _lastLeft;
    private double _roughness;
    private double _turnCosine;
    private double _turnSine;

    /// <summary>The samples must stay as they are until the fit has finished.</summary>
    public void Start(int[] samples, int count)
    {
        _samples = samples;
        _count = count;
        _pass = 0;
        _finished = count < LeastSamples;
        Found = false;
        BeginPass();
    }

    /// <summary>Does a slice of the work, and returns whether there is more.</summary>
    public bool Poll()
    {
        if (_finished)
        {
            return false;
        }

        int end = _next + SamplesPerSlice < _count ? _next + SamplesPerSlice : _count;
        if (_next == _count)
        {
            EndPass();
        }
        else if (_pass == 0)
        {
            Integrate(end);
        }
        else
        {
            Linearise(end);
        }

        return !_finished;
    }

    /// <summary>
    /// The swing's slope where, followed back, it leaves its offset: at a release that is the force over the mass.
    /// </summary>
    /// <param name="sample">Roughly where that is; replaced by exactly where.</param>
    public double SlopeAtRest(ref double sample)
    {
        double slope = 0;
        for (int i = 0; i < 5; i++)
        {
            double cosine = Real.CosOfRoot(_model[Square] * sample * sample);
            double sine = sample * Real.SincOfRoot(_model[Square] * sample * sample);
            slope = (_model[Sine] * cosine) - (_model[Cosine] * _model[Square] * sine);
            sample -= ((_model[Cosine] * cosine) + (_model[Sine] * sine)) / slope;
        }

        return slope * Real.Exp(-_model[Decay] * sample);
    }

    private void BeginPass()
    {
        _equations.Clear();
        _next = 0;
        _first = _pass == 0 ? 0 : 1;
        _second = _cost = _swingPower = _lastLeft = _roughness = 0;
        double fade = Real.Exp(-_model[Decay]);
        _turnCosine = fade * Real.CosOfRoot(_model[Square]);
        _turnSine = fade * Real.SincOfRoot(_model[Square]);
    }

    // y = a + bk + ck² - 2σ∫y - ω0²∬y. The last sample stands in for the offset, to keep the integrals small.
    private void Integrate(int end)
    {
        double rest = _samples[_count - 1];
        for (; _next < end; _next++)
        {
            double k = _next;
            double y = _samples[_next] - rest;
            if (_next > 0)
            {
                double area = (y + _samples[_next - 1] - rest) / 2;
                _second += _first + (area / 2);
                _first += area;
            }

            _equations.Add(1, k, k * k, -2 * _first, -_second, y);
        }
    }

    private void Linearise(int end)
    {
        double a = _model[Cosine];
        double b = _model[Sine];
        double square = _model[Square];
        for (; _next < end; _next++)
        {
            double k = _next;
            double cosine = _first;
            double sine = _second;
            double swing = (a * cosine) + (b * sine);
            double left = _samples[_next] - _model[Offset] - swing;
            double bySquare = ((b * ((k * cosine) - sine) / square) - (a * k * sine)) / 2;
            _equations.Add(1, cosine, sine, -k * swing, bySquare, left);
            _cost += left * left;
            _roughness += (left - _lastLeft) * (left - _lastLeft);
            _lastLeft = left;
            _swingPower += swing * swing;
            _first = (_turnCosine * cosine) - (square * _turnSine * sine);
            _second = (_turnSine * cosine) + (_turnCosine * sine);
        }
    }

    private void EndPass()
    {
        _equations.Solve();
        if (_pass == 0)
        {
            TakeFirstGuess();
        }
        else if (Real.Abs(_cost - _bestCost) <= SettledImprovement * _cost)
        {
            Conclude();
        }
        else
        {
            Advance(_cost < _bestCost);
        }

        _finished |= ++_pass == MostPasses;
        BeginPass();
    }

    private void TakeFirstGuess()
    {
        // With no amplitudes yet, the next pass solves for them alone.
        double decay = _equations.Solution[Decay];
        _model[Offset] = _model[Cosine] = _model[Sine] = 0;
        _model[Decay] = decay;
        _model[Square] = _equations.Solution[Square] - (decay * decay);
        _bestCost = double.MaxValue;
        _finished = !(_equations.Solution[Square] > 0);
    }

    // A step that made things worse is halved, and tried again.
    private void Advance(bool improved)
    {
        for (int i = 0; i < NormalEquations.Unknowns; i++)
        {
            _step[i] = improved ? _equations.Solution[i] : _step[i] / 2;
            _model[i] = _model[i] + (improved ? _step[i] : -_step[i]);
        }

        if (improved)
        {
            _bestCost = _cost;
        }
    }

    private void Conclude()
    {
        double decay = _model[Decay];
        double naturalSquared = _model[Square] + (decay * decay);
        Colour = 2 * _cost < _roughness ? 1 : (4 * _cost / _roughness) - 1;
        double noise = Colour * _cost / (_count - NormalEquations.Unknowns);
        _finished = true;
        Natural = Real.Sqrt(naturalSquared);
        Damping = decay / Natural;
        Misfit = Real.Sqrt(_cost / _swingPower);
        NaturalError = Real.Sqrt(noise * _equations.VarianceOfLastTwo(decay, 0.5)) / naturalSquared;
        DampingError = Real.Sqrt(noise * _equations.VarianceOfLastTwo(_model[Square], -decay / 2))
            / (naturalSquared * Natural);
        Found = Natural > 0 && Natural < HighestNatural && Damping > -3 * DampingError && _swingPower > _cost;
    }
}
