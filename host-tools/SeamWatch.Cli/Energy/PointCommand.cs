using System.CommandLine;
using SeamWatch.Analysis.Energy;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Energy;

internal sealed class PointCommand
{
    private readonly FaceOptions _face = new();
    private readonly Option<double[]?> _offsets = FaceOptions.List(
        "--offsets", "M,M", "How far along the face the source is from each geophone's gate road.",
        -FaceOptions.FarthestMetres, FaceOptions.FarthestMetres);

    private readonly Option<double[]?> _eu =
        FaceOptions.List("--eu", "EU,EU", "Each geophone's reading on an ARES system.", 0, 1e60);
    private readonly Option<double[]?> _flux =
        FaceOptions.List("--flux", "M2_S,M2_S", "Or each geophone's integral of velocity squared.", 0, 1e60);
    private readonly Option<double?> _gamma = FaceOptions.Gamma("γ, if it is known. Otherwise it is fitted too.");
    private readonly Option<double?> _scatter = FaceOptions.Scatter();
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new PointCommand();
        self._face.Height.Required = self._face.Distances.Required = self._offsets.Required = true;
        var command = new Command("point", """
            The energy of one source at a known place in the seam, with a 90% interval.

            Example: seamwatch energy point --face-height 2.5 --distances 40,110 --offsets 60,60 --eu 880,190
            """);
        Array.ForEach(
            [.. self._face.All.Except([self._face.Length]), self._offsets, self._eu, self._flux, self._gamma,
                self._scatter, self._format],
            command.Add);
        command.SetAction(self.Run);
        return command;
    }

    private void Run(ParseResult call)
    {
        double[] distances = FaceOptions.Need(call, _face.Distances), offsets = FaceOptions.Need(call, _offsets);
        double[]? eu = FaceOptions.Given(call, _eu), flux = FaceOptions.Given(call, _flux);
        double[] values = (eu is null) != (flux is null)
            ? (eu ?? flux)!
            : throw new UsageException("Give either --eu or --flux.");
        if (offsets.Length != distances.Length || values.Length != distances.Length)
        {
            throw new UsageException("--distances, --offsets and the readings need one number for each geophone.");
        }

        Face face = _face.Face(call, lengthMetres: 1);
        var fit = new PeriodFit(0,
        [
            .. distances.Select((distance, index) => new Reading(
                Response.ToPoint(face, new Geophone(distance) { Axes = _face.Axes(call) }, offsets[index]),
                eu is null ? values[index] : values[index] / _face.Ares(call).EuPerFlux(distance))),
        ]);
        double scatter = call.GetValue(_scatter) ?? InversionOptions.UsualScatter;
        Emission result = call.GetValue(_gamma) is double gamma ? Inversion.AtKnownGamma(fit, gamma, scatter)
            : fit.MeasuresGamma ? Inversion.Smooth([fit], new InversionOptions { Scatter = scatter })[0]
            : throw new UsageException(
                "γ can be fitted only from readings at two different ranges. State it with --gamma.");
        string[] names = [.. distances.Select((_, index) => $"{index + 1}")];
        Listing.Write(call.Output(), call.GetValue(_format), EmissionColumns.Names,
            [EmissionColumns.Of(EmissionValues.Of(result, names))]);
    }
}
