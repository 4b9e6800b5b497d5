namespace SeamWatch.Web.Hosting;

/// <summary>A request that is not served, with an HTTP status and a cause that its sender can act on.</summary>
internal sealed class RefusalException(int status, string cause) : Exception(cause)
{
    public int Status => status;

    public static RefusalException Wrong(string cause) => new(400, cause);

    public static RefusalException Missing(string what) => new(404, $"There is no {what}.");
}
