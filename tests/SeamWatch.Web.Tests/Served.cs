using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using SeamWatch.Web.Hosting;

namespace SeamWatch.Web.Tests;

/// <summary>A server on a free port of loopback, with an archive and a clock of its own.</summary>
internal sealed class Served : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SetClock _clock = new();
    private ServerOptions _options;
    private WebServer _server;

    /// <param name="empty">In place of <see cref="SmallMine"/>.</param>
    public Served(string token = null, bool empty = false)
    {
        Archive = Archive.OpenOrCreate(empty ? _folder.PathOf("empty.db") : SmallMine.CopyTo(_folder));
        ListenAddress free = ListenAddress.Parse("http://127.0.0.1:0");
        _options = new ServerOptions(Archive.Path, [free], Log.Enqueue) { Token = token, Clock = _clock };
        Start();
        Url = _server.Urls.Single();
        _options = _options with { Addresses = [ListenAddress.Parse(Url)] };
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false };
        Client = new HttpClient(handler) { BaseAddress = new Uri(Url) };
    }

    public Archive Archive { get; }

    public HttpClient Client { get; }

    public string Url { get; }

    public ConcurrentQueue<string> Log { get; } = [];

    public DateTime Now { get => _clock.Now; set => _clock.Now = value; }

    /// <summary>The tremor whose pick at the oddly named station is late.</summary>
    public ListedEvent LastTremor => Archive.EventsIn(TimeRange.All).Last();

    public void Start() => _server = new WebServer(_options);

    public void Stop()
    {
        _server?.Dispose();
        _server = null;
    }

    public async Task<JsonNode> Json(string path) => JsonNode.Parse(await Client.GetStringAsync(path));

    public async Task<(int Status, JsonNode Body)> Post(string path, object body)
    {
        using HttpResponseMessage response = await Client.PostAsJsonAsync(path, body);
        return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync()));
    }

    public async Task<int> Status(string path, HttpContent body = null, params (string Name, string Value)[] headers)
    {
        using var request =
            new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path) { Content = body };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        using HttpResponseMessage response = await Client.SendAsync(request);
        return (int)response.StatusCode;
    }

    public void Dispose()
    {
        Client.Dispose();
        Stop();
        Archive.Dispose();
        _folder.Dispose();
    }

    private sealed class SetClock : TimeProvider
    {
        public DateTime Now { get; set; } = SmallMine.Now.AddSeconds(10);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
