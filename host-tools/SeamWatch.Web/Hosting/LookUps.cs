namespace SeamWatch.Web.Hosting;

/// <summary>Finds what a path names, or refuses the request as not found.</summary>
internal static class LookUps
{
    public static ListedEvent RequireEvent(this Archive archive, long id) =>
        archive.FindEvent(id)
            ?? throw RefusalException.Missing($"event {id}. If there was one, it has been merged into another");

    /// <summary>The id that its members now have, which differs once it has merged.</summary>
    public static long RequireMultiplet(this Archive archive, long id) =>
        archive.CurrentMultiplet(id) ?? throw RefusalException.Missing($"multiplet {id}");

    public static NodeState Require(this Health health, long id) =>
        health.Nodes.Find(node => node.Node == id) ?? throw RefusalException.Missing($"node {id}");
}
