namespace SeamWatch.Formats;

/// <summary>Binary SAC, versions 6 and 7, in either byte order.</summary>
internal static class SacReader
{
    /// <summary>Version 7 repeats 22 fields as doubles after the samples, DELTA and B first.</summary>
    private const int FooterBytes = 22 * 8;

    public static Segment Read(FileWindow window, bool bigEndian, string name, Action<string> warn)
    {
        if (!window.Has(0, SacHeader.Bytes))
        {
            throw window.Bad(window.End, "the file is cut short inside its SAC header.");
        }

        SacHeader header = ReadHeader(window.At(0, SacHeader.Bytes), bigEndian);
        int count = header.Integers[SacHeader.Count];
        var samples = new Extent(SacHeader.Bytes, SacHeader.Bytes + (4L * count));
        if (count <= 0 || samples.End > window.End)
        {
            throw window.Bad(window.End, count <= 0
                ? $"the SAC header gives {count} samples."
                : $"the file is cut short: it holds {(window.End - SacHeader.Bytes) / 4} of the {count} samples.");
        }

        double rateHz = SacHeader.RateOf(header.Floats[SacHeader.Delta]);
        bool hasFooter = header.Integers[SacHeader.Version] == 7 && window.Has(samples.End, FooterBytes);
        if (hasFooter)
        {
            var footer = new Fields(window.At(samples.End, FooterBytes), bigEndian);
            (header.Floats[SacHeader.Delta], header.Floats[SacHeader.Begin]) = (footer.Double(0), footer.Double(8));
            rateHz = SacHeader.RateOf(footer.Double(0), precision: 1e-15);
        }

        Segment segment = header.ToSegment(name, rateHz, samples, new SampleCoding(SampleEncoding.Float32, bigEndian));
        if (window.End - samples.End - (hasFooter ? FooterBytes : 0) is > 0 and var extra)
        {
            warn($"{extra} bytes follow the {count} samples that the SAC header gives, and are left out.");
        }

        return segment;
    }

    private static SacHeader ReadHeader(ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        var header = new SacHeader();
        var fields = new Fields(bytes, bigEndian);
        new SampleCoding(SampleEncoding.Float32, bigEndian).Decode(bytes, header.Floats);
        header.Floats[SacHeader.Begin] = SacHeader.Meant(fields.Single(4 * SacHeader.Begin));
        for (int i = 0; i < header.Integers.Length; i++)
        {
            header.Integers[i] = fields.Int32(SacHeader.IntegerAt(i));
        }

        bytes[SacHeader.NamesAt..].CopyTo(header.Names);
        return header;
    }
}
