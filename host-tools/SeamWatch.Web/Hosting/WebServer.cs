using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SeamWatch.Web.Api;
using SeamWatch.Web.Views;
using KestrelServerOptions = Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions;

namespace SeamWatch.Web.Hosting;

/// <param name="Report">Takes a line for the log.</param>
internal sealed record ServerOptions(string ArchivePath, IReadOnlyList<ListenAddress> Addresses, Action<string> Report)
{
    public string? Token { get; init; }

    public X509Certificate2? Certificate { get; init; }

    /// <summary>A processor runs in this process, and takes up what an edit leaves to do.</summary>
    public bool HasProcessor { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Why the server must not start like this; null if it may.</summary>
    public string? Objection => this switch
    {
        { Addresses: [] } => "there is no address to listen on.",
        { Token: null } when Addresses.FirstOrDefault(address => !address.IsLoopback) is { } open =>
            $"{open} can be reached from other computers, so it needs a token: "
            + "give --token-file, or set SEAMWATCH_TOKEN.",
        { Token: { } token } when token.Length < Gate.ShortestToken || token.Any(letter => letter is <= ' ' or > '~') =>
            $"a token must be {Gate.ShortestToken} or more ASCII characters, with no space. "
            + "'openssl rand -hex 24' makes one.",
        { Certificate: null } when Addresses.Any(address => address.IsHttps) => "https needs --certificate.",
        _ => null,
    };

    /// <summary>A record would print its token.</summary>
    public override string ToString() => nameof(ServerOptions);
}

/// <summary>The console, the API and the metrics, served until this is disposed.</summary>
internal sealed class WebServer : IDisposable
{
    private const int LargestBodyBytes = 16 << 10;

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private readonly ServerOptions _options;
    private readonly Gate _gate;
    private readonly WebApplication _app;
    private (string Cause, DateTime At) _lastFailure;

    public WebServer(ServerOptions options)
    {
        if (options.Objection is { } objection)
        {
            throw new ArgumentException(objection);
        }

        (_options, _gate) = (options, new Gate(options.Token));

        // The empty builder reads no settings file and no environment, so nothing else can add an address, and logs no
        // request.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(Listen);
        builder.Services.AddRoutingCore().AddMemoryCache(cache => cache.SizeLimit = Studies.MostKept)
            .AddSingleton<IHostLifetime, CallersLifetime>();
        _app = builder.Build();
        _app.Use(Guard);
        var routes = new Routes(_app, options);
        Pages.Map(routes, _gate, new Studies(_app.Services.GetRequiredService<IMemoryCache>()));
        ApiRoutes.Map(routes);
        try
        {
            _app.Start();
        }
        catch (Exception failure) when (failure is SocketException or IOException)
        {
            ((IDisposable)_app).Dispose();
            throw new IOException(
                $"cannot listen on {string.Join(" and ", options.Addresses)}: {failure.GetBaseException().Message}.",
                    failure);
        }
    }

    /// <summary>With the port that was chosen, where 0 was asked for.</summary>
    public IEnumerable<string> Urls => _app.Urls;

    public void Dispose()
    {
        _app.StopAsync(TimeSpan.FromSeconds(2)).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    private static Task Refuse(HttpContext context, int status, string cause)
    {
        context.Response.StatusCode = status;
        return IsForProgram(context.Request)
            ? context.Response.WriteAsJsonAsync(new { error = cause })
            : Routes.Send(context, status == 401 ? Layout.SignIn(refused: false) : Layout.Refusal(cause));
    }

    private static bool IsForProgram(HttpRequest request) =>
        request.Path.StartsWithSegments("/api") || request.Path == "/metrics";

    private void Listen(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = LargestBodyBytes;
        foreach (ListenAddress address in _options.Addresses)
        {
            kestrel.Listen(address.Address, address.Port, port =>
            {
                if (address.IsHttps)
                {
                    port.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = _options.Certificate });
                }
            });
        }
    }

    private async Task Guard(HttpContext context, RequestDelegate serve)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) =
            (Policy, "nosniff", "no-store");
        headers["Referrer-Policy"] = headers["Cross-Origin-Resource-Policy"] = "same-origin";
        try
        {
            _gate.CheckOrigin(context.Request);
            if (!_gate.Admits(context.Request) && !Pages.IsOpenToAll(context.Request.Path))
            {
                headers.WWWAuthenticate = "Bearer";
                throw new RefusalException(401, "This needs the token, in the header 'Authorization: Bearer TOKEN'.");
            }

            await (context.GetEndpoint() is null ? throw RefusalException.Missing("such address") : serve(context));
        }
        catch (Exception failure) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await (failure switch
            {
                RefusalException refusal => Refuse(context, refusal.Status, refusal.Message),
                BadHttpRequestException bad => Refuse(context, bad.StatusCode, bad.Message),
                _ => Refuse(context, 500, Note(failure)),
            });
        }
    }

    /// <summary>An open page asks every few seconds, and must not fill the log with one cause.</summary>
    private string Note(Exception failure)
    {
        DateTime now = _options.Clock.GetUtcNow().UtcDateTime;
        if (failure.Message != _lastFailure.Cause || now - _lastFailure.At > TimeSpan.FromMinutes(10))
        {
            _lastFailure = (failure.Message, now);
            _options.Report($"the console could not answer a request. {failure.Message}");
        }

        return $"The server could not answer. {failure.Message}";
    }

    /// <summary>The usual lifetime would take Ctrl+C and SIGTERM from the command that hosts us.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
