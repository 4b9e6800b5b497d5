using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Surface.Field;

/// <param name="InForce">False if it waits for a restart that has not been asked for.</param>
internal sealed record SettingEdit(SettingInfo Setting, int Previous, int Value, bool InForce);

internal static class SettingEdits
{
    /// <summary>How the changes could leave the node out of reach from the surface; null if they could not.</summary>
    public static string? RiskOf(this NodeClient client, int node, Dictionary<SettingInfo, int> wanted)
    {
        foreach ((SettingInfo setting, int value) in wanted)
        {
            if (setting.Key == SettingKey.CanBitRate && client.Get(node, setting.Key).Value != value)
            {
                return $"At {value} bit/s node {node} is out of reach, and disturbs the bus, until the adapter and "
                    + "every other node have that rate too. If the cable is too long for it, someone must go there.";
            }

            if (setting.Key == SettingKey.NodeId && value != node && client.RollCall(value).Count > 0)
            {
                return $"Another node has id {value}. Two with one id can be parted only by unplugging one.";
            }
        }

        return null;
    }

    /// <summary>
    /// Makes all of the changes or none. A node checks each against the rest of its settings, so one that is refused is
    /// tried again after the others: an off level may pass the old on level.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// With the node's reason, once the other changes have been undone.
    /// </exception>
    public static List<SettingEdit> SetAll(
        this NodeClient client, int node, Dictionary<SettingInfo, int> wanted, bool restart)
    {
        client.StatusOf(node);
        List<SettingEdit> left =
            [.. wanted.Select(
                change => new SettingEdit(change.Key, client.Get(node, change.Key.Key).Value, change.Value, false))];
        List<SettingEdit> made = [];
        for (int index = 0; left.Count > 0;)
        {
            SettingEdit edit = left[index];
            Reply reply = client.Set(node, edit.Setting.Key, edit.Value);
            if (reply.Outcome != Outcome.Refused)
            {
                made.Add(edit with { InForce = reply.Outcome == Outcome.Done });
                left.RemoveAt(index);
                index = 0;
            }
            else if (++index == left.Count)
            {
                made.Reverse();
                made.ForEach(undone => client.Set(node, undone.Setting.Key, undone.Previous));
                throw new InvalidDataException(
                    $"Node {node} refuses {edit.Setting.Name}={edit.Value}, and keeps its settings: {reply.Reason()}");
            }
        }

        if (!restart || made.All(edit => edit.InForce))
        {
            return made;
        }

        client.Apply(node);
        return [.. made.Select(edit => edit with { InForce = true })];
    }
}
