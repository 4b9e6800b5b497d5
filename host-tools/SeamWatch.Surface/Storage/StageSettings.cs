namespace SeamWatch.Surface.Storage;

/// <summary>The settings that each stage of processing last ran with.</summary>
internal static class StageSettings
{
    public static string? SettingsOf(this Archive archive, string stage) =>
        archive.Query("SELECT settings FROM stage_settings WHERE stage = ?1", row => row.Text(0), stage)
            .FirstOrDefault();

    public static void StoreSettings(this Archive archive, string stage, string settings) => archive.Execute(
        "INSERT INTO stage_settings VALUES (?1, ?2) ON CONFLICT DO UPDATE SET settings = ?2 WHERE settings != ?2",
        stage, settings);
}
