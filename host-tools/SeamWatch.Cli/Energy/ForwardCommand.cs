using System.CommandLine;
using SeamWatch.Analysis.Energy;
using SeamWatch.Cli.Output;

namespace SeamWatch.Cli.Energy;

internal static class ForwardCommand
{
    public static Command Create()
    {
        var face = new FaceOptions();
        Option<double?> gamma = FaceOptions.Gamma("The seam's absorption of energy.");
        Option<double?> energy = Options.Between("--energy", "J", "The energy that the face emits.", 0, 1e20);
        Option<OutputFormat> format = Options.Format();
        face.Length.Required = face.Height.Required = face.Distances.Required = gamma.Required = energy.Required = true;
        var command = new Command(
            "forward",
            "What each geophone would read, given E and γ.\n\n"
            + "Example: seamwatch energy forward --face-length 200 --face-height 2.5 --distances 40,110 "
            + "--gamma 0.02 --energy 500");
        Array.ForEach([gamma, energy, .. face.All, format], command.Add);
        command.SetAction(call =>
        {
            (Face given, double perMetre, double joules) =
                (face.Face(call), FaceOptions.Need(call, gamma), FaceOptions.Need(call, energy));
            Listing.Write(
                call.Output(), call.GetValue(format), ["distance_m", "integral", "gain", "eu", "flux_m2_per_s"],
                FaceOptions.Need(call, face.Distances).Select(distance =>
                {
                    var geophone = new Geophone(distance) { Axes = face.Axes(call) };
                    double flux = Response.ToFace(given, geophone).PerJoule(perMetre);
                    double gain = flux * face.Ares(call).EuPerFlux(distance);
                    double integral = Response.Integral(given, geophone, perMetre);
                    return new object?[] { distance, integral, gain, gain * joules, flux * joules };
                }));
        });
        return command;
    }
}
