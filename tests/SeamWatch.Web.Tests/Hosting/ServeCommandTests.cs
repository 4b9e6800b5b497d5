using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SeamWatch.Cli.Service;
using SeamWatch.Cli.Tests;

namespace SeamWatch.Web.Tests.Hosting;

public class ServeCommandTests
{
    private static readonly string Program = Path.Combine(AppContext.BaseDirectory, "seamwatch.dll");

    // The archive does not exist, so a refusal that failed could still not start a server.
    [Theory]
    [InlineData("http://0.0.0.0:0", "needs a token")]
    [InlineData("http://*:0", "needs a token")]
    [InlineData("http://[::]:0", "needs a token")]
    [InlineData("http://127.0.0.1:0;http://0.0.0.0:0", "needs a token")]
    [InlineData("http://console.example:0", "is a name")]
    [InlineData("https://127.0.0.1:0", "needs --certificate")]
    [InlineData("5080", "is written like")]
    public void An_address_that_is_not_safe_is_a_wrong_call(string urls, string cause)
    {
        Tool serve = Tool.Run("serve", "--db", "none.db", "--urls", urls);
        Tool collect =
            Tool.Run("collect", "--db", "none.db", "--site", "none.json", "--bus", "candump:none.log", "--urls", urls);
        Assert.All([serve, collect], call => Assert.Equal((2, true), (call.ExitCode, call.Errors.Contains(cause))));
    }

    [Fact]
    public void With_no_address_serve_takes_loopback()
    {
        var outlets = new OutletOptions(besideCollector: false);
        var command = new System.CommandLine.Command("serve");
        outlets.AddTo(command);
        Assert.Equal(
            "http://127.0.0.1:5080", $"{outlets.Server(command.Parse([]), "a.db", _ => { }).Addresses.Single()}");
    }

    [Fact]
    public void Collect_serves_the_console_only_when_asked()
    {
        using var folder = new ScratchFolder();
        string[] collect =
        [
            "collect", "--db", folder.PathOf("a.db"), "--site", folder.Write(
                "site.json", SiteFile.ToJson(SmallMine.Site)),
            "--bus", $"candump:{folder.Write("bus.log", "(1782895200.000000) can0 123#00\n")}",
        ];
        Assert.StartsWith("candump:", Tool.Run(collect).Output);
        Assert.StartsWith(
            "The console is at http://127.0.0.1:", Tool.Run([.. collect, "--urls", "http://127.0.0.1:0"]).Output);
    }

    [Fact]
    public void Secrets_that_are_refused_are_not_printed()
    {
        using var folder = new ScratchFolder();
        Tool token = Tool.Run("serve", "--db", "none.db", "--token-file", folder.Write("token", "hush\n"));
        Tool broker = Tool.Run("serve", "--db", "none.db", "--mqtt", "mqtt://me:hush@127.0.0.1");
        Assert.All([token, broker], call => Assert.Equal((2, false), (call.ExitCode, call.Errors.Contains("hush"))));
    }

    [Fact]
    public void A_port_that_is_taken_is_named()
    {
        using var folder = new ScratchFolder();
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        Tool call = Tool.Run("serve", "--db", SmallMine.CopyTo(folder), "--urls", $"http://{taken.LocalEndpoint}");
        Assert.Equal(1, call.ExitCode);
        Assert.StartsWith($"error: cannot listen on http://{taken.LocalEndpoint}", call.Errors);
    }

    [FactNeeds(Needs.Shell)]
    public async Task It_serves_https_with_a_token_until_it_is_told_to_stop()
    {
        const string Token = "a-token-of-the-test-0123";
        using var folder = new ScratchFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var server = new RunningPeer(
            "dotnet", Program, "serve", "--db", SmallMine.CopyTo(folder), "--urls", "https://localhost:0",
                "--token-file", folder.Write("token", Token + "\n"),
            "--certificate",
                folder.Write("server.pem", $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}"));
        using var client = new HttpClient(new HttpClientHandler
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown.Thumbprint == certificate.Thumbprint,
        });
        client.DefaultRequestHeaders.Add("Authorization", $"Bearer {Token}");

        Assert.Contains(
            "seamwatch_node_up", await client.GetStringAsync($"{server.ReadLine().Split(' ')[^1]}/metrics"));
        Peer.Run(Needs.Shell, "-c", $"kill -TERM {server.Id}");
        Assert.Equal((0, ""), (server.WaitForExit(), server.Errors.Trim()));
    }
}
