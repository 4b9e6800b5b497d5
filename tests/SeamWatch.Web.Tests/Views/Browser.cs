using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SeamWatch.Web.Tests.Views;

/// <summary>
/// One page of Debian's Chromium, driven over the DevTools protocol so that the tests need no Node.js.
/// </summary>
internal sealed class Browser : IDisposable
{
    private readonly ScratchFolder _profile = new();
    private readonly ClientWebSocket _socket = new();
    private readonly RunningPeer _chromium;
    private string _session;
    private int _calls;

    // The sandbox needs privileges that a container lacks. The browser loads our own server's pages and can resolve no
    // name.
    private Browser() => _chromium = new RunningPeer(
        Needs.Chromium, "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run",
        "--no-proxy-server",
        "--disable-background-networking", "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--disable-crash-reporter", "--window-size=1500,1000", "--remote-debugging-port=0",
            $"--user-data-dir={_profile.Root}", "about:blank");

    /// <summary>Scripts that threw, and whatever the content security policy blocked.</summary>
    public List<string> Complaints { get; } = [];

    public static async Task Run(Func<Browser, Task> test)
    {
        using var browser = new Browser();
        await browser.Attach();
        await test(browser);
    }

    public async Task Open(string url)
    {
        await Evaluate("window.left = true");
        await Call("Page.navigate", new { url });
        await Until("!window.left && document.readyState === 'complete'");
    }

    public async Task<JsonNode> Evaluate(string expression) =>
        (await Call("Runtime.evaluate", new { expression, returnByValue = true }))?["result"]["value"];

    public async Task Until(string condition)
    {
        var waited = Stopwatch.StartNew();
        while ((bool?)await Evaluate($"Boolean({condition})") != true)
        {
            await Task.Delay(150);
            if (waited.Elapsed > RunningPeer.Patience)
            {
                Assert.Fail(
                    $"Waited in vain until {condition}. {string.Join(' ', Complaints)}\n"
                    + $"{await Evaluate("document.body.innerText")}");
            }
        }
    }

    /// <summary>Waits until an element is visible and holds a text.</summary>
    public Task Sees(string selector, string text) =>
        Until(
            $"[...document.querySelectorAll({Quote(selector)})]"
            + $".some(e => e.checkVisibility() && e.textContent.includes({Quote(text)}))");

    public Task Click(string selector) => Drag(selector, 0, 0);

    /// <summary>Presses the mouse in the middle of an element, moves it by so many pixels, and lets go.</summary>
    public async Task Drag(string selector, double right, double down)
    {
        await Until("!document.querySelector('.saving')");
        JsonNode box =
            await Evaluate(
                $"(e => (e.scrollIntoView({{ block: 'center' }}), e.getBoundingClientRect().toJSON()))"
            + $"(document.querySelector({Quote(selector)}))");
        (double x, double y) =
            ((double)box["x"] + ((double)box["width"] / 2), (double)box["y"] + ((double)box["height"] / 2));
        foreach ((string type, int share) in new[] { ("mousePressed", 0), ("mouseMoved", 1), ("mouseReleased", 1) })
        {
            await Call("Input.dispatchMouseEvent",
                new { type, x = x + (share * right), y = y + (share * down), button = "left", clickCount = 1 });
        }
    }

    public async Task Type(string selector, string text)
    {
        await Click(selector);
        await Call("Input.insertText", new { text });
    }

    public Task Press(string key, int code) =>
        Call("Input.dispatchKeyEvent", new { type = "keyDown", key, windowsVirtualKeyCode = code });

    /// <summary>The answer; null if the call failed, as it does while a page is being replaced.</summary>
    public async Task<JsonNode> Call(string method, object parameters)
    {
        using var patience = new CancellationTokenSource(RunningPeer.Patience);
        byte[] call = JsonSerializer.SerializeToUtf8Bytes(
            new { id = ++_calls, method, @params = parameters, sessionId = _session ?? "" });
        await _socket.SendAsync(call, WebSocketMessageType.Text, endOfMessage: true, patience.Token);
        while (true)
        {
            await using var stream = WebSocketStream.CreateReadableMessageStream(_socket);
            JsonNode message = await JsonNode.ParseAsync(stream, cancellationToken: patience.Token);
            if ((int?)message["id"] == _calls)
            {
                return message["result"];
            }

            if ((string)message["method"] == "Runtime.exceptionThrown"
                || (string)message["params"]?["entry"]?["source"] is "security" or "rendering")
            {
                Complaints.Add(message["params"].ToJsonString());
            }
        }
    }

    public void Dispose()
    {
        _socket.Dispose();
        _chromium.Dispose();
        _profile.Dispose();
    }

    private static string Quote(string text) => JsonSerializer.Serialize(text);

    private async Task Attach()
    {
        Match Address() => Regex.Match(_chromium.Errors, @"ws://127\.0\.0\.1:\S+");
        RunningPeer.WaitUntil(() => Address().Success, "Chromium listened");
        _socket.Options.Proxy = null;
        await _socket.ConnectAsync(new Uri(Address().Value), CancellationToken.None);
        string targetId = (string)(await Call("Target.createTarget", new { url = "about:blank" }))["targetId"];
        _session = (string)(await Call("Target.attachToTarget", new { targetId, flatten = true }))["sessionId"];
        await Call("Runtime.enable", new { });
        await Call("Log.enable", new { });
        await Call("Emulation.setFocusEmulationEnabled", new { enabled = true });

        // A zone that is not the mine's, which must make no difference.
        await Call("Emulation.setTimezoneOverride", new { timezoneId = "America/Denver" });
    }
}
