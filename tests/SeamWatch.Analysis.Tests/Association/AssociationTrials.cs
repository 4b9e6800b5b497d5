using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Association;

/// <summary>
/// Pairs of events in a random network, with missed, false and S triggers. Times scale with the network's width.
/// </summary>
internal sealed record AssociationTrials
{
    private const double Vp = 4000, Vs = 2200;

    public int Stations { get; init; } = 12;

    public double WidthMetres { get; init; } = 1500;

    public bool Flat { get; init; }

    public bool KnowsVs { get; init; } = true;

    public double MissedP { get; init; } = 0.15;

    public double TriggeredS { get; init; } = 0.5;

    /// <summary>For each station, in the ten crossings of the network around a pair.</summary>
    public double FalseTriggers { get; init; } = 1;

    /// <summary>One standard deviation of each path's speed, as a share.</summary>
    public double PathError { get; init; } = 0.005;

    /// <summary>The second event follows the first by up to this many crossings; null for no second event.</summary>
    public double? SecondWithin { get; init; }

    public Outcome Run(int count, int seed = 1)
    {
        var random = new Random(seed);
        int events = 0, found = 0, extra = 0;
        for (int trial = 0; trial < count; trial++)
        {
            Listener[] listeners =
                [.. Enumerable.Range(0, Stations).Select(_ => new Listener(Place(random, 1, Flat ? 0 : 0.4)))];
            List<(Trigger Trigger, int Event, Phase Phase)> truth = Triggers(random, listeners);
            var network = new Network(listeners, new VelocityModel(Vp, KnowsVs ? Vs : null), new LocatorSettings());
            List<TriggerGroup> explained =
                Associator.Group(truth.Select(each => each.Trigger), network).FindAll(each => each.Explained);

            // An event is found if four picks in five of a group, phases included, are its own.
            int[] owners =
            [
                .. explained.Select(group => Enumerable.Range(1, 2).FirstOrDefault(number => 5 * group.Picks.Count(
                    pick =>
                        truth[pick.Onset.First.Index] is var real && (real.Event, real.Phase) == (number, pick.Phase))
                    >= 4 * group.Picks.Count)),
            ];
            events += SecondWithin is null ? 1 : 2;
            found += owners.Distinct().Count(owner => owner > 0);
            extra += Math.Max(0, owners.Length - (SecondWithin is null ? 1 : 2));
        }

        return new Outcome(found / (double)events, extra / (double)events);
    }

    private Point3 Place(Random random, double width, double height) => new Point3(
        width * (random.NextDouble() - 0.5), width * (random.NextDouble() - 0.5), height * (random.NextDouble() - 0.5))
            * WidthMetres;

    private List<(Trigger, int, Phase)> Triggers(Random random, Listener[] listeners)
    {
        double crossing = 1.5 * WidthMetres / Vp, error = crossing / 500;
        List<(Trigger, int, Phase)> triggers = [];
        void Add(int station, double seconds, int number, Phase phase) => triggers.Add((
            new Trigger(triggers.Count, station, 0, seconds + Normal.Sample(random, 0, error), error)
            {
                DurationSeconds = crossing / 20,
            },
            number, phase));

        for (int number = 1; number <= (SecondWithin is null ? 1 : 2); number++)
        {
            Point3 source = Place(random, 0.8, 0.3) - new Point3(0, 0, Flat ? 0.3 * WidthMetres : 0);
            double origin = (number - 1) * random.NextDouble() * (SecondWithin ?? 0) * crossing;
            foreach ((int station, Listener listener) in listeners.Index())
            {
                double metres = listener.Position.DistanceTo(source) * Normal.Sample(random, 1, PathError);
                if (random.NextDouble() >= MissedP)
                {
                    Add(station, origin + (metres / Vp), number, Phase.P);
                }

                if (random.NextDouble() < TriggeredS)
                {
                    Add(station, origin + (metres / Vs), number, Phase.S);
                }
            }
        }

        for (int index = 0; index < FalseTriggers * Stations; index++)
        {
            Add(random.Next(Stations), 10 * crossing * (random.NextDouble() - 0.4), 0, Phase.P);
        }

        return triggers;
    }

    /// <param name="Found">The share of the events that came out with the right picks.</param>
    /// <param name="Extra">Events beyond the true number, for each true one.</param>
    internal sealed record Outcome(double Found, double Extra);
}
