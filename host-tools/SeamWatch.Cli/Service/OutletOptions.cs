using System.CommandLine;
using System.CommandLine.Parsing;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SeamWatch.Formats;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Mqtt;

namespace SeamWatch.Cli.Service;

/// <summary>The flags for the console and for MQTT, which `serve` and `collect` share.</summary>
/// <param name="besideCollector">The console is served only if it is asked for, and a processor runs beside it.</param>
internal sealed class OutletOptions(bool besideCollector)
{
    private const int LargestTokenBytes = 4096;

    private readonly Option<ListenAddress[]?> _urls = new("--urls")
    {
        Description =
            (besideCollector
                ? $"Serve the console too, at an address such as {ListenAddress.Usual}."
                : $"Where to listen ({ListenAddress.Usual}).")
            + " Separate several with semicolons. Any address but loopback needs a token.",
        HelpName = "URL",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Parse(result, text => text.Split(';').Select(ListenAddress.Parse).ToArray()),
    };

    private readonly Option<string?> _tokenFile = new("--token-file")
    {
        Description = "Holds the token that people and programs must give. SEAMWATCH_TOKEN may hold it instead.",
        HelpName = "FILE",
    };

    private readonly Option<string?> _certificate = new("--certificate")
    {
        Description = "For https: a certificate and its private key, in one file.",
        HelpName = "PEM",
    };

    private readonly Option<BrokerAddress?> _broker = new("--mqtt")
    {
        Description =
            $"Publish events, hazard and health to {BrokerAddress.Form}. A password goes in SEAMWATCH_MQTT_PASSWORD.",
        HelpName = "URL",
        CustomParser = result => Parse(result, BrokerAddress.Parse),
    };

    public void AddTo(Command command) =>
        new List<Option> { _urls, _tokenFile, _certificate, _broker }.ForEach(command.Add);

    /// <summary>
    /// Null if no console is wanted. Settings that are not safe are refused here, before anything is opened.
    /// </summary>
    public ServerOptions? Server(ParseResult call, string archivePath, Action<string> report)
    {
        // An array option that is absent reads as empty, and with no address Kestrel would choose one itself.
        ListenAddress[] addresses = call.GetValue(_urls) is { Length: > 0 } given ? given
            : besideCollector ? [] : [ListenAddress.Parse(ListenAddress.Usual)];
        if (addresses.Length == 0)
        {
            return (call.GetValue(_tokenFile) ?? call.GetValue(_certificate)) is null
                ? null
                : throw new UsageException("--token-file and --certificate are for the console, which needs --urls.");
        }

        var options = new ServerOptions(archivePath, addresses, report)
        {
            Token = call.GetValue(_tokenFile) is { } path
                ? TextFile.ReadAll(path, LargestTokenBytes).Trim()
                : Secret("SEAMWATCH_TOKEN"),
            Certificate = call.GetValue(_certificate) is { } pem ? ReadCertificate(pem) : null,
            HasProcessor = besideCollector,
        };
        return options.Objection is { } objection ? throw new UsageException(objection) : options;
    }

    /// <summary>Null if no broker is given.</summary>
    public Publisher? Publish(ParseResult call, string archivePath, Action<string> report) =>
        call.GetValue(_broker) is { } broker
        ? new Publisher(archivePath, broker, Secret("SEAMWATCH_MQTT_PASSWORD"), report)
        : null;

    public static WebServer Serve(ServerOptions options, TextWriter output)
    {
        var server = new WebServer(options);
        output.WriteLine($"The console is at {string.Join(" and ", server.Urls)}");
        output.Flush();
        if (options.Addresses.Any(address => address is { IsLoopback: false, IsHttps: false }))
        {
            options.Report(
                "over http the token crosses the network as plain text. Use https unless the network is trusted.");
        }

        return server;
    }

    private static string? Secret(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } secret ? secret : null;

    private static X509Certificate2 ReadCertificate(string path)
    {
        try
        {
            // Windows cannot use a key for TLS as it comes from PEM, only once it has been through PKCS 12.
            using var read = X509Certificate2.CreateFromPemFile(path);
            return X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), password: null);
        }
        catch (CryptographicException failure)
        {
            throw new InvalidDataException(
                $"{path}: this must hold a certificate and its unencrypted private key, as PEM.", failure);
        }
    }

    private static T? Parse<T>(ArgumentResult result, Func<string, T> parse)
        where T : class
    {
        try
        {
            return parse(result.Tokens[0].Value);
        }
        catch (FormatException wrong)
        {
            result.AddError(wrong.Message);
            return null;
        }
    }
}
