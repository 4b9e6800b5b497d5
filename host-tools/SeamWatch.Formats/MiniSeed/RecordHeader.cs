namespace SeamWatch.Formats;

/// <summary>What a miniSEED record of either version says of itself.</summary>
/// <param name="Length">Of the whole record, in bytes.</param>
/// <param name="StartTicks">With every correction applied.</param>
/// <param name="ResolutionTicks">The step of the header's time.</param>
/// <param name="HasExtras">It has further headers, flags of doubtful data, or a time finer than 100 ns.</param>
internal readonly record struct RecordHeader(
    int Version, int Length, int DataOffset, SampleCoding Coding, int SampleCount,
    double RateHz, long StartTicks, int ResolutionTicks, bool HasExtras)
{
    public const int LongestBytes = 1 << 24;

    /// <summary>Enough to tell the start of a record.</summary>
    public const int SignatureBytes = 8;

    private const int TextEncoding = 0;

    public bool IsText => Coding.Encoding == TextEncoding && SampleCount > 0;

    /// <summary>Logs and detections have none.</summary>
    public bool HasSamples => SampleCount > 0 && !IsText;

    public static bool StartsRecord(ReadOnlySpan<byte> bytes) => MiniSeed3.Matches(bytes) || MiniSeed2.Matches(bytes);

    /// <summary>Null if the file ends inside the record.</summary>
    public static RecordHeader? Read(FileWindow window, long offset)
    {
        if (!window.Has(offset, SignatureBytes))
        {
            return null;
        }

        ReadOnlySpan<byte> signature = window.At(offset, SignatureBytes);
        RecordHeader? record = MiniSeed3.Matches(signature) ? MiniSeed3.ReadHeader(window, offset)
            : MiniSeed2.Matches(signature) ? MiniSeed2.ReadHeader(window, offset)
            : throw window.Bad(offset, "a miniSEED record should start here, and none does.");
        return record is not { } whole || !window.Has(offset, whole.Length) ? null
            : whole.HasSamples && whole.Fault() is { } fault ? throw window.Bad(offset, fault)
            : whole;
    }

    /// <summary>Null for fields that make no time. A leap second runs on into the next minute.</summary>
    public static long? Ticks(int year, int day, int hour, int minute, int second) =>
        year is >= 1 and <= 9999 && day is >= 1 and <= 366 && hour <= 23 && minute <= 59 && second <= 60
            ? new DateTime(year, 1, 1).Ticks + new TimeSpan(day - 1, hour, minute, second).Ticks
            : null;

    private string? Fault()
    {
        if (!(Coding.IsSteim || Coding.Encoding is SampleEncoding.Int16 or SampleEncoding.Int32 || !Coding.IsCounts))
        {
            return $"the encoding {EncodingName((int)Coding.Encoding)} (code {(int)Coding.Encoding}) is not supported. "
                + "Save the data as 16- or 32-bit integers, floats, Steim 1 or Steim 2.";
        }

        if (SampleCount > Coding.MostSamplesIn(Length - DataOffset))
        {
            return $"the record claims {SampleCount} samples, which is more than it can hold.";
        }

        return Segment.IsPlausible(StartTicks, RateHz, SampleCount)
            ? null
            : FormattableString.Invariant(
                $"the record's time, or its sample rate of {RateHz} Hz, is not a possible one.");
    }

    private static string EncodingName(int code) => code switch
    {
        2 => "INT24",
        12 => "GEOSCOPE 24-bit",
        13 => "GEOSCOPE 16-bit, 3-bit exponent",
        14 => "GEOSCOPE 16-bit, 4-bit exponent",
        15 => "US National Network",
        16 => "CDSN",
        17 => "Graefenberg",
        18 => "IPG Strasbourg",
        19 => "Steim 3",
        30 => "SRO",
        31 => "HGLP",
        32 => "DWWSSN",
        33 => "RSTN",
        100 => "opaque",
        _ => "unknown",
    };
}
