using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Simulation;

/// <summary>
/// What a node's own doings add to its samples: the swing of a calibration, and a change of amplifier gain.
/// </summary>
internal sealed class VirtualFrontEnd(NodeSettings installed)
{
    private const double Damping = 0.6;

    private readonly GeophoneModel?[] _geophones = new GeophoneModel[SampleLayout.MaxChannels];

    public bool Alters(SeismicNode node) =>
        node.Calibrator.Busy || node.Settings[SettingKey.AmplifierGain] != installed[SettingKey.AmplifierGain];

    public void Alter(SeismicNode node, byte[] raw, int frames)
    {
        SampleLayout layout = node.Chain.Layout;
        int gain = node.Settings[SettingKey.AmplifierGain];
        for (int at = 0; at < frames * layout.FrameBytes; at += layout.FrameBytes)
        {
            for (int channel = 0; channel < layout.Channels; channel++)
            {
                long counts = layout.Read(raw, at, channel);
                if (node.Calibrator.Busy && channel == node.Calibrator.Channel)
                {
                    counts += (_geophones[channel] ??= NewGeophone()).Next(node.Calibrator.CoilDriven);
                }

                layout.Write(
                    raw, at, channel, int.CreateSaturating(counts * gain / installed[SettingKey.AmplifierGain]));
            }
        }
    }

    private GeophoneModel NewGeophone() =>
        new(installed[SettingKey.SensorNaturalMilliHz] / 1000.0, Damping,
            installed[SettingKey.SampleRateMilliHz] / 1000.0)
        {
            MassKg = installed[SettingKey.SensorMassMilligrams] / 1e6,
            DriveAmps = installed[SettingKey.CalibrationMicroamps] / 1e6,
            CountsPerVolt =
                installed[SettingKey.AmplifierGain] * 1e6 * (1 << 23) / installed[SettingKey.AdcFullScaleMicrovolts],
        };
}
