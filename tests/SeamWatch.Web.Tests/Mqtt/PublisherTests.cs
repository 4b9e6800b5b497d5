using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using SeamWatch.Web.Mqtt;

namespace SeamWatch.Web.Tests.Mqtt;

/// <summary>Against a real Mosquitto, with its own client as the subscriber.</summary>
public sealed class PublisherTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<string> _log = [];
    private readonly Archive _archive;
    private readonly string _port;

    public PublisherTests()
    {
        _archive = Archive.Open(SmallMine.CopyTo(_folder));
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        _port = $"{((IPEndPoint)free.LocalEndpoint).Port}";
    }

    [FactNeeds(Needs.Mosquitto, Needs.MosquittoSub, Needs.Shell)]
    public void No_event_is_lost_to_an_outage_of_the_broker_or_to_a_restart()
    {
        List<long> made = [];
        using RunningPeer first = StartBroker();

        // The control room's session, which the broker keeps on its disk.
        string[] session = ["-c", "-i", "control-room", "-q", "1", "-t", "mines/a/events"];
        Subscribe([.. session, "-E"]);
        using (Publish())
        {
            made.AddRange(AddEvents(3));
            WaitUntilPublished();
            Peer.Run(Needs.Shell, "-c", $"kill -TERM {first.Id}");
            first.WaitForExit();
            made.AddRange(AddEvents(250));
            RunningPeer.WaitUntil(() => !_log.IsEmpty, "the outage was reported");
        }

        made.AddRange(AddEvents(5));
        _log.Clear();
        using Publisher again = Publish();
        RunningPeer.WaitUntil(() => !_log.IsEmpty, "the outage was reported again");
        using RunningPeer second = StartBroker();
        WaitUntilPublished();

        Assert.Equal(
            made, Subscribe([.. session, "-C", $"{made.Count}"]).Select(line => (long)JsonNode.Parse(line)["event"]));
        string Retained(string topic) => Subscribe("-t", $"mines/a/{topic}", "-C", "1").Single();
        Assert.Equal("online", Retained("status"));
        Assert.Equal(
            _archive.LatestHazard().Probability, (double)JsonNode.Parse(Retained("hazard"))["running"]["probability"]);
        Assert.Equal(SmallMine.OddName, (string)JsonNode.Parse(Retained("health"))["nodes"][0]["stations"][0]);
        RunningPeer.WaitUntil(
            () => _log.Last().EndsWith("again.", StringComparison.Ordinal), "the recovery was reported");
    }

    [FactNeeds(Needs.Mosquitto, Needs.MosquittoSub)]
    public void Events_that_the_broker_refuses_stay_queued()
    {
        using RunningPeer broker = StartBroker(
            $"acl_file {_folder.Write("acl", "topic mines/a/hazard\ntopic mines/a/health\ntopic mines/a/status\n")}");
        using (Publish())
        {
            AddEvents(2);
            RunningPeer.WaitUntil(
                () => _log.Any(line => line.Contains("refuses the topic mines/a/events")), "the refusal was reported");
        }

        Assert.Equal(2, Unpublished());
    }

    [FactNeeds(Needs.Mosquitto, Needs.MosquittoSub)]
    public void It_signs_in_and_says_when_it_goes()
    {
        string passwords = _folder.Write("passwords", "");
        Peer.Run("mosquitto_passwd", "-b", passwords, "mine", "hush-hush");
        using RunningPeer broker = StartBroker($"password_file {passwords}");
        using (Publish("mine@", "wrong-one"))
        {
            RunningPeer.WaitUntil(() => _log.Any(line => line.Contains("NotAuthorized")), "the refusal was reported");
        }

        using (Publish("mine@", "hush-hush"))
        {
            AddEvents(1);
            WaitUntilPublished();
        }

        Assert.Equal(["offline"], Subscribe("-t", "mines/a/status", "-C", "1"));
        Assert.DoesNotContain(_log, line => line.Contains("hush") || line.Contains("wrong-one"));
    }

    public void Dispose()
    {
        _archive.Dispose();
        _folder.Dispose();
    }

    private RunningPeer StartBroker(string more = "")
    {
        var broker = new RunningPeer(Needs.Mosquitto, "-c", _folder.Write("mosquitto.conf", $"""
            listener {_port} 127.0.0.1
            allow_anonymous true
            user {Environment.UserName}
            persistence true
            persistence_location {_folder.Root}/
            {more}

            """));
        RunningPeer.WaitUntil(() => broker.Errors.Contains(" running"), "Mosquitto ran");
        return broker;
    }

    private Publisher Publish(string user = "", string password = null) =>
        new(_archive.Path, BrokerAddress.Parse($"mqtt://{user}127.0.0.1:{_port}/mines/a"), password, _log.Enqueue);

    private string[] Subscribe(params string[] flags) =>
        Peer.Run(Needs.MosquittoSub, ["-h", "127.0.0.1", "-p", _port, "-W", "60", .. flags])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private List<long> AddEvents(int count)
    {
        List<long> ids = [];
        _archive.Write(() => ids.AddRange(Enumerable.Range(0, count).Select(
            _ => _archive.Integer("INSERT INTO events (time, kind) VALUES (?1, 'ae') RETURNING id",
                SmallMine.Now).Value)));
        return ids;
    }

    private long? Unpublished() =>
        _archive.Integer(
            "SELECT count(*) FROM event_revisions WHERE revision > (SELECT revision FROM published_revisions)");

    private void WaitUntilPublished() => RunningPeer.WaitUntil(() => Unpublished() == 0, "the broker had every event");
}
