namespace SeamWatch.Tests;

/// <summary>A fact that is reported as skipped where something that it needs is absent.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class FactNeedsAttribute : FactAttribute
{
    /// <param name="needs"><see cref="Needs.SharedData"/>, or the full path of a peer's file.</param>
    public FactNeedsAttribute(params string[] needs) => Skip = Needs.Missing(needs);
}

/// <summary>A theory that is reported as skipped where something that it needs is absent.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class TheoryNeedsAttribute : TheoryAttribute
{
    /// <param name="needs"><see cref="Needs.SharedData"/>, or the full path of a peer's file.</param>
    public TheoryNeedsAttribute(params string[] needs) => Skip = Needs.Missing(needs);
}

/// <summary>What tests may need beyond the SDK. `.ci/run` installs the peers from Debian.</summary>
internal static class Needs
{
    public const string SharedData = "../shared/data";
    public const string Python = "/usr/bin/python3";
    public const string SciPy = "/usr/lib/python3/dist-packages/scipy";
    public const string PythonCan = "/usr/lib/python3/dist-packages/can";
    public const string CanMatrix = "/usr/lib/python3/dist-packages/canmatrix";
    public const string PrometheusClient = "/usr/lib/python3/dist-packages/prometheus_client";
    public const string CanUtils = "/usr/bin/log2asc";
    public const string LibMseed = "/usr/include/libmseed.h";
    public const string XmlLint = "/usr/bin/xmllint";
    public const string NgSpice = "/usr/bin/ngspice";
    public const string Mosquitto = "/usr/sbin/mosquitto";
    public const string MosquittoSub = "/usr/bin/mosquitto_sub";
    public const string Shell = "/bin/sh";
    public const string Chromium = "/usr/bin/chromium";

    public static string? Missing(string[] needs) => needs
        .Where(need => need == SharedData ? !Repository.HasSharedData : !Path.Exists(need))
        .Select(need => $"Needs {need}.")
        .FirstOrDefault();
}
