namespace SeamWatch.Analysis.Energy;

/// <summary>One period's readings in m²/s, with the face and the geophones as they stood.</summary>
/// <param name="Places">For each geophone; not null where there is a reading.</param>
/// <param name="Doubts">Those that whoever gathered the readings knows of.</param>
internal sealed record Survey(
    Face Face, IReadOnlyList<Geophone?> Places, IReadOnlyList<Reading?> Readings, EmissionDoubts Doubts)
{
    /// <param name="step">The period's place in time, counted in periods.</param>
    public PeriodFit Fit(double step)
    {
        var fit = new PeriodFit(step, Readings);
        fit.Doubt(Doubts);
        return fit;
    }
}
