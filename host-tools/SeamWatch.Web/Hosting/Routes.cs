using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SeamWatch.Surface.Processing;
using SeamWatch.Web.Api;

namespace SeamWatch.Web.Hosting;

/// <summary>The kinds of route that there are. Each request has a connection to the archive of its own.</summary>
internal sealed class Routes(IEndpointRouteBuilder endpoints, ServerOptions options)
{
    private readonly Lock _changing = new();

    public DateTime Now => options.Clock.GetUtcNow().UtcDateTime;

    public static Task Send(HttpContext context, Html page) => Send(context, "text/html", page.ToString());

    public static Task Send(HttpContext context, string type, string text)
    {
        context.Response.ContentType = $"{type}; charset=utf-8";
        return context.Response.WriteAsync(text, context.RequestAborted);
    }

    public void Get(string path, RequestDelegate answer) => endpoints.MapGet(path, answer);

    public void Post(string path, RequestDelegate answer) => endpoints.MapPost(path, answer);

    public T Read<T>(Func<Mine, T> read)
    {
        using var archive = Archive.Open(options.ArchivePath);
        return Mine.Read(archive, Now, read);
    }

    /// <param name="parameters">All that the route takes.</param>
    public void Json(string path, Func<Mine, Query, object> read, params string[] parameters) => Get(path, context =>
    {
        var query = new Query(context.Request);
        query.Allow(parameters);
        return Send(context, "application/json", Read(mine => Documents.ToJson(read(mine, query))));
    });

    /// <summary>A change, and the document to answer with once it is made.</summary>
    public void Change<TBody>(string path, Action<Archive, long, TBody> change, Func<Mine, long, object> answer) =>
        Post(path, async context =>
    {
        TBody body = await ReadBody<TBody>(context.Request);
        long id = new Query(context.Request).Id;
        Apply(archive => change(archive, id, body));
        await Send(context, "application/json", Read(mine => Documents.ToJson(answer(mine, id))));
    });

    private static async Task<TBody> ReadBody<TBody>(HttpRequest request)
    {
        // No form can send this type, and another site's script may not without a consent that we never give.
        if (!request.HasJsonContentType())
        {
            throw new RefusalException(415, "A change is sent with 'Content-Type: application/json'.");
        }

        try
        {
            return await JsonSerializer.DeserializeAsync<TBody>(request.Body, Documents.Options)
                ?? throw new JsonException();
        }
        catch (JsonException)
        {
            IEnumerable<string> keys = Documents.Options.GetTypeInfo(typeof(TBody)).Properties.Select(key => key.Name);
            throw RefusalException.Wrong(
                $"The body must be a JSON object of text values, with these keys: "
                + $"{string.Join(", ", keys.DefaultIfEmpty("none"))}.");
        }
    }

    private void Apply(Action<Archive> change)
    {
        lock (_changing)
        {
            using var archive = Archive.Open(options.ArchivePath);
            try
            {
                change(archive);
            }
            catch (InvalidDataException senseless)
            {
                throw RefusalException.Wrong(char.ToUpperInvariant(senseless.Message[0]) + senseless.Message[1..]);
            }

            // While nodes are being heard a collector is running, and its processor takes the change up within seconds.
            if (!options.HasProcessor && Mine.Read(archive, Now, mine => new Health(mine).AllSilent))
            {
                Processor.CatchUp(archive, archive.ReadSite() ?? Site.OfCatalogue);
            }
        }
    }
}
