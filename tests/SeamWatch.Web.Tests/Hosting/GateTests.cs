using System.Net;
using System.Net.Http.Json;
using SeamWatch.Analysis.Association;

namespace SeamWatch.Web.Tests.Hosting;

public class GateTests
{
    private const string Token = "a-token-of-the-test-0123";

    private static JsonContent Machinery => JsonContent.Create(new { kind = "machinery" });

    [Fact]
    public async Task Without_a_token_only_loopback_names_are_answered()
    {
        using var served = new Served(empty: true);
        foreach (string host in new[] { "localhost:8000", "127.0.0.1", "[::1]:5080" })
        {
            Assert.Equal(200, await served.Status("/api/v1/health", null, ("Host", host)));
        }

        foreach (string host in new[] { "elsewhere.example", "localhost.elsewhere.example",
            "127.0.0.1.elsewhere.example" })
        {
            Assert.Equal(403, await served.Status("/api/v1/health", null, ("Host", host)));
            Assert.Equal(403, await served.Status("/", null, ("Host", host)));
        }
    }

    [Fact]
    public async Task A_change_from_another_site_is_refused_and_changes_nothing()
    {
        using var served = new Served();
        string path = $"/api/v1/events/{served.LastTremor.Id}/kind";
        Assert.Equal(403, await served.Status(path, Machinery, ("Origin", "http://elsewhere.example")));
        Assert.Equal(403, await served.Status(path, Machinery, ("Origin", "http://127.0.0.1:1")));
        Assert.Equal(403, await served.Status(path, Machinery, ("Origin", "null")));
        Assert.Equal(403, await served.Status(path, Machinery, ("Sec-Fetch-Site", "same-site")));
        Assert.Equal(415, await served.Status(path, new StringContent("""{"kind":"machinery"}""")));
        Assert.Equal(405, await served.Status(path));
        Assert.Equal(EventKind.Tremor, served.LastTremor.Kind);

        Assert.Equal(
            200, await served.Status(path, Machinery, ("Origin", served.Url), ("Sec-Fetch-Site", "same-origin")));
        Assert.Equal(EventKind.Machinery, served.LastTremor.Kind);
    }

    [Fact]
    public async Task With_a_token_nothing_of_the_mine_is_served_without_it()
    {
        using var served = new Served(Token);
        foreach (string path in new[] { "/", "/status", "/report", "/metrics", "/api/v1/events", "/nodes/1" })
        {
            Assert.Equal(401, await served.Status(path));
            Assert.Equal(401, await served.Status(path, null, ("Authorization", $"Bearer {Token[..^1]}")));
            Assert.Equal(200,
                await served.Status(
                    path, null, ("Authorization", $"Bearer {Token}"), ("Host", "console.mine.example")));
        }

        Assert.Equal(401, await served.Status("/api/v1/events/1/kind", Machinery));
        Assert.Empty(served.Log);
    }

    [Fact]
    public async Task Signing_in_gives_a_cookie_that_is_not_the_token()
    {
        using var served = new Served(Token, empty: true);
        static FormUrlEncodedContent Form(string token) => new([new("token", token)]);
        Assert.Equal(401, await served.Status("/sign-in", Form("wrong")));
        Assert.Equal(401, await served.Status("/"));

        using HttpResponseMessage response = await served.Client.PostAsync("/sign-in", Form(Token));
        string cookie = response.Headers.GetValues("Set-Cookie").Single();
        Assert.Equal(HttpStatusCode.SeeOther, response.StatusCode);
        Assert.Contains("samesite=strict; httponly", cookie);
        Assert.DoesNotContain(Token, cookie);
        Assert.Equal(200, await served.Status("/"));
    }

    [Fact]
    public async Task Pages_forbid_inline_script_and_framing()
    {
        using var served = new Served(empty: true);
        foreach (string path in new[] { "/", "/report", "/no-such-page" })
        {
            using HttpResponseMessage response = await served.Client.GetAsync(path);
            string policy = response.Headers.GetValues("Content-Security-Policy").Single();
            Assert.StartsWith("default-src 'none'", policy);
            Assert.Contains("frame-ancestors 'none'", policy);
            Assert.DoesNotContain("unsafe", policy);
        }
    }
}
