namespace SeamWatch.Cli;

/// <summary>The call itself is wrong, whatever the data: the tool exits with 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
