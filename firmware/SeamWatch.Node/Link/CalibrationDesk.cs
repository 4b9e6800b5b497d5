using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// Starts calibrations for the surface, once for each run however often it is asked, and logs the results.
/// </summary>
internal sealed class CalibrationDesk
{
    private readonly SeismicNode _node;
    private readonly SettingsDesk _settings;
    private readonly CalibrationRecord[] _records;

    // For each input, the name of its last run; 0 if it has had none.
    private readonly int[] _runs;

    private bool _running;

    public CalibrationDesk(SeismicNode node, SettingsDesk settings)
    {
        _node = node;
        _settings = settings;
        _runs = new int[node.Chain.Layout.Channels];
        _records = new CalibrationRecord[_runs.Length];
        for (int input = 0; input < _runs.Length; input++)
        {
            _records[input] = new CalibrationRecord();
        }
    }

    public void Ask(int input, int run, Reply reply)
    {
        reply.Outcome = Outcome.Pending;
        if (run == 0)
        {
            reply.Refuse("A run cannot be named 0.");
        }
        else if (run != _runs[input])
        {
            if (!_running && _node.Calibrator.Start(input))
            {
                _runs[input] = run;
                _running = true;
            }
        }
        else if (!_running || _node.Calibrator.Channel != input)
        {
            reply.Outcome = Outcome.Done;
            reply.PayloadLength = NodeRecord.Bytes;
            _records[input].Write(new BitCursor(reply.Payload));
        }
    }

    public bool Poll()
    {
        if (!_running)
        {
            return false;
        }

        CalibrationRecord record = _records[_node.Calibrator.Channel];
        if (!_node.Calibrator.TryTakeResult(record.Result))
        {
            return _node.Calibrator.Poll();
        }

        _running = false;
        record.Ticks = _node.NowTicks;
        _node.Outbox.Append(record, Outbox.KeptLane);
        _settings.StoreOwnValues();
        return true;
    }
}
