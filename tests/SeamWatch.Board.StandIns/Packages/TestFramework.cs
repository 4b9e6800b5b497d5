// From nanoFramework.TestFramework 3.0.80.
using System;

namespace nanoFramework.TestFramework;

[AttributeUsage(AttributeTargets.Class)]
internal class TestClassAttribute : Attribute;

[AttributeUsage(AttributeTargets.Method)]
internal class TestMethodAttribute : Attribute;

internal sealed class Assert
{
    public static void AreEqual(int expected, int actual, string message = "") =>
        IsTrue(expected == actual, "Expected " + expected.ToString() + ", got " + actual.ToString() + ". " + message);

    public static void IsTrue(bool condition, string message = "")
    {
        if (!condition)
        {
            throw new InvalidOperationException(message);
        }
    }

    public static void ThrowsException(Type exception, Action action, string message = "")
    {
        try
        {
            action();
        }
        catch (Exception thrown)
        {
            IsTrue(thrown.GetType() == exception, thrown.Message);
            return;
        }

        IsTrue(false, "Nothing was thrown. " + message);
    }
}
