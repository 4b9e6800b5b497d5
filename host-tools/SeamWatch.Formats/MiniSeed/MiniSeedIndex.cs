using System.Text;

namespace SeamWatch.Formats;

/// <summary>Finds a miniSEED file's segments from its headers alone, in whatever order its records come.</summary>
internal static class MiniSeedIndex
{
    /// <summary>How many earlier segments a run is tried against, so that no file costs n² steps.</summary>
    private const int MostCandidates = 16;

    public static List<Segment> Read(FileWindow window, Action<string> warn)
    {
        List<RecordRun> runs = Scan(window, warn);
        List<RecordRun> joined = [.. runs.GroupBy(run => run.Id).SelectMany(Join)];
        foreach (RecordRun run in joined.Where(run => Math.Abs(run.DriftSamples) > 1).DistinctBy(run => run.Id))
        {
            string drift = FormattableString.Invariant($"{run.DriftSamples:0.#} samples");
            warn($"the record times of {run.Id} drift by {drift} from the rate, which we follow.");
        }

        return [.. joined.Select(run => run.ToSegment())];
    }

    private static List<RecordRun> Scan(FileWindow window, Action<string> warn)
    {
        List<RecordRun> runs = [];
        Dictionary<string, RecordRun> latest = [];
        int textRecords = 0;
        foreach ((long offset, RecordHeader record) in Records(window, warn))
        {
            textRecords += record.IsText ? 1 : 0;
            if (!record.HasSamples)
            {
                continue;
            }

            string key = Encoding.Latin1.GetString(
                record.Version == 3 ? MiniSeed3.IdBytes(window, offset) : MiniSeed2.IdBytes(window, offset));
            if (latest.TryGetValue(key, out RecordRun? run) && run.IsContinuedBy(record))
            {
                run.Append(offset, record);
                continue;
            }

            ChannelId id = run?.Id
                ?? (record.Version == 3 ? MiniSeed3.Id(window, offset) : MiniSeed2.Id(window, offset));
            runs.Add(latest[key] = new RecordRun(id, offset, record));
            if (runs.Count > WaveformFile.MostSegments)
            {
                throw window.Bad(
                    offset, $"the file is in over {WaveformFile.MostSegments} pieces, which is the limit.");
            }
        }

        if (runs.Count == 0)
        {
            throw window.Bad(0, textRecords > 0
                ? "the file has no samples: its encoding is text (ASCII, code 0), as in a log."
                : "the file has no whole record with samples.");
        }

        if (textRecords > 0)
        {
            warn($"records of text are left out: {textRecords}.");
        }

        return runs;
    }

    private static IEnumerable<(long Offset, RecordHeader Record)> Records(FileWindow window, Action<string> warn)
    {
        for (long offset = 0; (offset = PastPadding(window, offset)) < window.End;)
        {
            if (RecordHeader.Read(window, offset) is not { } record)
            {
                warn($"the file is cut short inside the record at byte {offset}, which is left out.");
                break;
            }

            if (record.Version == 3 && !MiniSeed3.IsIntact(window.At(offset, record.Length)))
            {
                throw window.Bad(offset, "the record is damaged: its CRC does not match.");
            }

            yield return (offset, record);
            offset += record.Length;
        }
    }

    /// <summary>Recorders fill unused blocks with zeros, or with blanks after a sequence number.</summary>
    private static long PastPadding(FileWindow window, long offset)
    {
        const int BlockBytes = 64, SequenceBytes = 6;
        while (offset < window.End)
        {
            ReadOnlySpan<byte> block = window.At(offset, (int)Math.Min(BlockBytes, window.End - offset));
            if (block[(block.Length == BlockBytes ? SequenceBytes : 0)..].ContainsAnyExcept((byte)0, (byte)' '))
            {
                break;
            }

            offset += block.Length;
        }

        return offset;
    }

    private static List<RecordRun> Join(IEnumerable<RecordRun> channel)
    {
        List<RecordRun> joined = [];
        foreach (RecordRun run in channel.OrderBy(run => run.First.StartTicks))
        {
            IEnumerable<RecordRun> candidates = joined.TakeLast(MostCandidates);
            if (candidates.FirstOrDefault(earlier => earlier.IsContinuedBy(run.First)) is { } continued)
            {
                continued.Append(run);
            }
            else
            {
                joined.Add(run);
            }
        }

        return joined;
    }
}
