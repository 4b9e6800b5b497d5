using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// Changes settings for the surface, and logs each value from the moment that it is in force. The stored settings run
/// ahead of the running ones while a change waits for a restart.
/// </summary>
internal sealed class SettingsDesk
{
    /// <summary>The log of a start waits this long for GPS, so that it can be dated.</summary>
    private const int DatingMs = 30_000;

    private readonly SeismicNode _node;
    private readonly NodeSettings _stored = new();
    private readonly SettingsStore _store;
    private readonly SettingRecord _record = new();
    private int _unlogged = SettingTable.All.Length;

    public SettingsDesk(SeismicNode node, IFlash flash)
    {
        _node = node;
        _store = new SettingsStore(flash);
        _stored.CopyFrom(node.Settings);
        _stored.IlPerSecond = node.Settings.IlPerSecond;
        _stored.MaxChannels = node.Settings.MaxChannels;
        _stored.SampleRatesHz = node.Settings.SampleRatesHz;
        _stored.HighGain = node.Settings.HighGain;
    }

    public bool RestartPending
    {
        get
        {
            foreach (SettingInfo info in SettingTable.All)
            {
                if (info.Flags == SettingFlags.Restart && _stored[info.Key] != _node.Settings[info.Key])
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Logs one more of the settings that the node started with, if any is left.</summary>
    public bool Poll(long uptimeMs)
    {
        if (_unlogged == 0 || (uptimeMs < DatingMs && _node.Clock.QualityAt(0) == TimeQuality.Unsynchronised))
        {
            return false;
        }

        LogNext();
        return true;
    }

    public void Get(int key, Reply reply)
    {
        SettingInfo? info = SettingTable.Find(key);
        if (info == null)
        {
            reply.Refuse("This firmware has no such setting.");
            return;
        }

        reply.Value = _stored[info.Key];
        reply.Outcome = reply.Value == _node.Settings[info.Key] ? Outcome.Done : Outcome.AfterRestart;
    }

    public void Set(int key, int value, Reply reply)
    {
        SettingInfo? info = SettingTable.Find(key);
        string? fault = info == null ? null : Store(info, value);
        if (fault != null)
        {
            reply.Refuse(fault);
            return;
        }

        if (info != null && info.Flags != SettingFlags.Restart && _node.Settings[info.Key] != value)
        {
            // The log must have the old value ahead of the new.
            while (_unlogged > 0)
            {
                LogNext();
            }

            _node.Change(info.Key, value);
            Log(info.Key, _node.Chain.SampleCount);
        }

        Get(key, reply);
    }

    /// <summary>Stores the values that the node keeps itself: those of its last calibration.</summary>
    public void StoreOwnValues()
    {
        foreach (SettingInfo info in SettingTable.All)
        {
            if (info.Flags == SettingFlags.ReadOnly)
            {
                _stored[info.Key] = _node.Settings[info.Key];
            }
        }

        _store.Save(_stored);
    }

    private string? Store(SettingInfo info, int value)
    {
        if (info.Flags == SettingFlags.ReadOnly)
        {
            return "The node keeps this value itself.";
        }

        int before = _stored[info.Key];
        _stored[info.Key] = value;
        string? fault = _stored.Validate() ?? (_store.Save(_stored) ? null : "The flash did not keep the setting.");
        if (fault != null)
        {
            _stored[info.Key] = before;
        }

        return fault;
    }

    private void LogNext()
    {
        SettingInfo info = SettingTable.All[SettingTable.All.Length - _unlogged--];
        if (info.Flags != SettingFlags.ReadOnly)
        {
            Log(info.Key, 0);
        }
    }

    private void Log(SettingKey key, long sample)
    {
        _record.Ticks = _node.Clock.ToUtcTicks(sample << 16);
        _record.Quality = _node.Clock.QualityAt(sample << 16);
        _record.Key = key;
        _record.Value = _node.Settings[key];
        _node.Outbox.Append(_record, Outbox.KeptLane);
    }
}
