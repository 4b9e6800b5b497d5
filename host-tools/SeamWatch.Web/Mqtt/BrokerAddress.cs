namespace SeamWatch.Web.Mqtt;

/// <summary>An MQTT broker, and the topic that everything is published under.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool IsTls, string? User, string Topic)
{
    public const string Form = "mqtt[s]://[USER@]HOST[:PORT][/TOPIC]";

    /// <exception cref="FormatException">With the cause, and never with the text, which may hold a
    /// password.</exception>
    public static BrokerAddress Parse(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, Query: "", Fragment: "" })
        {
            throw new FormatException($"a broker is written {Form}.");
        }

        if (url.UserInfo.Contains(':'))
        {
            throw new FormatException(
                "other users can read a command line, so give the broker's password in SEAMWATCH_MQTT_PASSWORD.");
        }

        string topic = Uri.UnescapeDataString(url.AbsolutePath).Trim('/');
        if (topic.StartsWith('$') || topic.Any(letter => letter is '+' or '#' || char.IsControl(letter)))
        {
            throw new FormatException("a topic to publish under has no + or #, and does not begin with $.");
        }

        bool tls = url.Scheme == "mqtts";
        return new BrokerAddress(
            url.IdnHost, url.Port > 0 ? url.Port : tls ? 8883 : 1883, tls,
            url.UserInfo.Length > 0 ? Uri.UnescapeDataString(url.UserInfo) : null,
            topic.Length > 0 ? topic : "seamwatch");
    }

    public override string ToString() => $"{Host}:{Port}/{Topic}";
}
