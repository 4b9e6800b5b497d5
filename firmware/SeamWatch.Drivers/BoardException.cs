using System;

namespace SeamWatch.Drivers;

/// <summary>The board cannot go on. The message is for the installer, and says what to check.</summary>
internal sealed class BoardException(string message) : Exception(message);
