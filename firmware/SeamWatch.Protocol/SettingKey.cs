namespace SeamWatch.Protocol;

/// <summary>A node's settings. The numbers go on the wire and into flash, so none is ever reused.</summary>
internal enum SettingKey
{
    NodeId = 1,
    Channels = 2,
    SampleRateMilliHz = 3,
    CanBitRate = 4,
    PeriodSeconds = 5,
    RecordAfterMilliseconds = 6,
    BoardSerial = 7,
    NodeFileChecksum = 8,

    TriggerOnPercent = 10,
    TriggerOffPercent = 11,
    StaSamples = 12,
    LtaSamples = 13,
    HoldSamples = 14,
    LongestSamples = 15,
    HighPassSamples = 16,

    CableDelayNanoseconds = 20,
    FilterDelayMicroseconds = 21,
    NmeaDelayMilliseconds = 22,
    NotBeforeDate = 23,
    GpsBaud = 24,

    AmplifierGain = 30,
    AdcFullScaleMicrovolts = 31,
    CalibrationMicroamps = 32,
    SensorMassMilligrams = 33,
    SensorNaturalMilliHz = 34,
    SensorResistanceOhms = 35,

    // Each of these is the first of four keys, one a channel.
    LastNaturalMilliHz = 40,
    LastDampingPermille = 44,
    LastSensitivity = 48,
}
