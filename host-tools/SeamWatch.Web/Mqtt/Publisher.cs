using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using SeamWatch.Web.Api;

namespace SeamWatch.Web.Mqtt;

/// <summary>
/// Publishes events, hazard and health to a broker until it is disposed. The archive is its queue: it keeps there the
/// last revision that the broker has acknowledged, so no outage and no restart loses an event, and none holds up
/// collection.
/// </summary>
internal sealed class Publisher : IDisposable
{
    private const int EventsAtOnce = 200;

    /// <summary>Mosquitto takes 20 unacknowledged messages from a client unless it is set otherwise.</summary>
    private const int InFlight = 10;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1), Patience = TimeSpan.FromSeconds(10),
    StopPatience = TimeSpan.FromSeconds(3);

    private readonly BrokerAddress _broker;
    private readonly MqttClientOptions _connection;
    private readonly Action<string> _report;
    private readonly Archive _archive;
    private readonly Dictionary<string, string> _retained = [];
    private readonly TaskCompletionSource _stop = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _abandon = new();
    private readonly Task _running;
    private long _revision;
    private string? _fault;

    /// <summary>A broker that is new to the archive gets what changes from now on, not the archive's past.</summary>
    public Publisher(string archivePath, BrokerAddress broker, string? password, Action<string> report)
    {
        (_broker, _report, _archive) = (broker, report, Archive.Open(archivePath));
        _archive.Execute(
            "INSERT OR IGNORE INTO published_revisions SELECT ?1, coalesce(max(revision), 0) FROM event_revisions",
                broker.ToString());
        _revision =
            _archive.Integer("SELECT revision FROM published_revisions WHERE broker = ?1", broker.ToString())!.Value;

        // In MQTT 5 a broker says when it refuses a message. In 3.1.1 it would acknowledge it and drop it.
        MqttClientOptionsBuilder connection = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port).WithProtocolVersion(MqttProtocolVersion.V500)
            .WithTlsOptions(tls => tls.UseTls(broker.IsTls).WithTargetHost(broker.Host))
            .WithClientId($"seamwatch-{Guid.NewGuid():N}"[..23]).WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
            .WithWillTopic($"{broker.Topic}/status").WithWillPayload("offline").WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        _connection = (broker.User is null ? connection : connection.WithCredentials(broker.User, password)).Build();
        _running = Task.Run(Run);
    }

    /// <summary>Takes a last turn, if the broker answers soon.</summary>
    public void Dispose()
    {
        _stop.TrySetResult();
        _abandon.CancelAfter(StopPatience);
        _running.GetAwaiter().GetResult();
        _abandon.Dispose();
        _archive.Dispose();
    }

    private async Task Run()
    {
        for (int failures = 0; failures == 0 || !_stop.Task.IsCompleted; failures++)
        {
            try
            {
                using IMqttClient client = new MqttClientFactory().CreateMqttClient();
                await Connect(client);
                for (bool last = false; !last; failures = 0)
                {
                    last = _stop.Task.IsCompleted;
                    await Turn(client);
                    Note(null);
                    await Rest(Pause);
                }

                await Send(client, "status", "offline", retain: true);
                await client.DisconnectAsync(new MqttClientDisconnectOptions(), _abandon.Token);
            }
            catch (Exception failure)
            {
                // Whatever the broker or the archive does, the host goes on, and the events wait.
                Note(
                    failure is OperationCanceledException ? "It does not answer." : failure.GetBaseException().Message);
                await Rest(Pause * Math.Min(1 + failures, 10));
            }
        }
    }

    private Task<Task> Rest(TimeSpan time) => Task.WhenAny(_stop.Task, Task.Delay(time));

    private async Task Connect(IMqttClient client)
    {
        using CancellationTokenSource deadline = Deadline();
        MqttClientConnectResult result = await client.ConnectAsync(_connection, deadline.Token);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new IOException($"It refuses the connection: {result.ResultCode}.");
        }

        // A broker that has restarted may have forgotten what it retained.
        _retained.Clear();
    }

    /// <summary>
    /// The present state goes first, and again between batches, so that a backlog never delays an alarm.
    /// </summary>
    private async Task Turn(IMqttClient client)
    {
        for (bool more = true; more;)
        {
            (string hazard, string health, List<(long Revision, object Document)> changes) =
                Mine.Read(_archive, DateTime.UtcNow, mine =>
            {
                var verdict = new Health(mine);
                return (
                    Documents.ToJson(Documents.Hazard(mine, verdict)), Documents.ToJson(Documents.Of(mine, verdict)),
                    Documents.Changes(mine, _revision, EventsAtOnce));
            });
            await Retain(client, "hazard", hazard);
            await Retain(client, "health", health);
            await Retain(client, "status", "online");
            foreach ((long, object Document)[] flight in changes.Chunk(InFlight))
            {
                await Task.WhenAll(
                    flight.Select(change => Send(client, "events", Documents.ToJson(change.Document), retain: false)));
            }

            if (changes.Count > 0)
            {
                _revision = changes[^1].Revision;
                _archive.Execute(
                    "UPDATE published_revisions SET revision = ?2 WHERE broker = ?1", _broker.ToString(), _revision);
            }

            more = changes.Count == EventsAtOnce;
        }

        if (!client.IsConnected)
        {
            throw new IOException("The connection was lost.");
        }
    }

    private async Task Retain(IMqttClient client, string topic, string payload)
    {
        if (_retained.GetValueOrDefault(topic) != payload)
        {
            await Send(client, topic, payload, retain: true);
            _retained[topic] = payload;
        }
    }

    private async Task Send(IMqttClient client, string topic, string payload, bool retain)
    {
        using CancellationTokenSource deadline = Deadline();
        MqttClientPublishResult result = await client.PublishStringAsync(
            $"{_broker.Topic}/{topic}", payload, MqttQualityOfServiceLevel.AtLeastOnce, retain, deadline.Token);
        if (!result.IsSuccess)
        {
            throw new IOException($"It refuses the topic {_broker.Topic}/{topic}: {result.ReasonCode}.");
        }
    }

    private CancellationTokenSource Deadline()
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(_abandon.Token);
        deadline.CancelAfter(Patience);
        return deadline;
    }

    private void Note(string? fault)
    {
        if (fault != _fault)
        {
            _report(
                fault is null
                    ? $"publishing to {_broker} again."
                    : $"cannot publish to {_broker}, so events wait in the archive. {fault}");
        }

        _fault = fault;
    }
}
