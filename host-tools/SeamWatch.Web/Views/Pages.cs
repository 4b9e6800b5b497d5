using Microsoft.AspNetCore.Http;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Reports;

namespace SeamWatch.Web.Views;

/// <summary>What a view is made from.</summary>
internal sealed record Visit(Mine Mine, Health Health, Query Query);

/// <param name="Cards">Each with an id, so that the script can replace those that change.</param>
internal sealed record Page(string Title, Html Cards);

/// <summary>The routes for people.</summary>
internal static class Pages
{
    private const string SignInPath = "/sign-in";

    private static readonly Dictionary<string, string> Types = new()
    {
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
    };

    /// <summary>These hold nothing of the mine, and are needed to sign in.</summary>
    public static bool IsOpenToAll(PathString path) => path == SignInPath || path.StartsWithSegments("/assets");

    public static void Map(Routes routes, Gate gate, Studies studies)
    {
        void Show(string path, string section, Func<Visit, Page> view) =>
            routes.Get(path, context => Routes.Send(context, routes.Read(mine =>
        {
            var visit = new Visit(mine, new Health(mine), new Query(context.Request));
            return Layout.Around(visit, section, view(visit));
        })));

        var multiplets = new MultipletView(studies);
        Show("/", "/", OverviewView.Of);
        Show("/events", "/events", EventsView.Of);
        Show("/events/{id:long}", "/events", EventView.Of);
        Show("/hazard", "/hazard", HazardView.Of);
        Show("/multiplets", "/multiplets", MultipletsView.Of);
        Show("/multiplets/{id:long}", "/multiplets", multiplets.Of);
        Show("/nodes", "/nodes", NodesView.Of);
        Show("/nodes/{id:long}", "/nodes", NodeView.Of);
        Show("/reports", "/reports", ReportsView.Of);
        routes.Get(
            "/status", context => Routes.Send(context, routes.Read(mine => Layout.Status(mine, new Health(mine)))));
        routes.Get("/report", context => SendReport(context, routes));
        routes.Get(SignInPath, context => Routes.Send(context, Layout.SignIn(refused: false)));
        routes.Post(SignInPath, context => SignIn(context, gate));
        foreach ((string name, string text) in Assets.All)
        {
            routes.Get($"/assets/{name}", context => Routes.Send(context, Types[Path.GetExtension(name)], text));
        }
    }

    private static Task SendReport(HttpContext context, Routes routes)
    {
        var query = new Query(context.Request);
        Html report = routes.Read(
            mine => new ShiftReport(
                mine, query.Named<ReportLength>("period") ?? ReportLength.Shift,
                query.Time("at", mine.Clock)).ToHtml());
        context.Response.Headers.ContentSecurityPolicy = $"{ShiftReport.Policy}; frame-ancestors 'none'";
        return Routes.Send(context, report);
    }

    private static async Task SignIn(HttpContext context, Gate gate)
    {
        if (context.Request.HasFormContentType
            && gate.SignIn(context, (await context.Request.ReadFormAsync())["token"].ToString()))
        {
            (context.Response.StatusCode, context.Response.Headers.Location) = (StatusCodes.Status303SeeOther, "/");
            return;
        }

        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        await Routes.Send(context, Layout.SignIn(refused: true));
    }
}
