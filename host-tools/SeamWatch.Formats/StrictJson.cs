using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace SeamWatch.Formats;

/// <summary>
/// Settings files that people edit. Comments, trailing commas and any letter case are welcome; a key that we do not
/// know is not, because a misspelt one would leave a default silently in force.
/// </summary>
internal static class StrictJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        PropertyNameCaseInsensitive = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
        NewLine = "\n",
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false),
            new JsonUtcTime(),
            new JsonDuration(),
            new JsonFiniteNumber(),
        },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options) + "\n";

    /// <param name="name">The file that errors name.</param>
    public static T Read<T>(string text, string name)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(text);
        try
        {
            var reader = new Utf8JsonReader(
                utf8, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
            reader.Read();
            CheckKeys(ref reader, typeof(T), utf8);
            return JsonSerializer.Deserialize<T>(utf8, Options) ?? throw new JsonException("the file holds nothing.");
        }
        catch (JsonException bad)
        {
            string place = bad.Path is null or "$" ? "" : $" ({bad.Path.TrimStart('$', '.')})";
            throw new InvalidDataException($"{name}, line {(bad.LineNumber ?? 0) + 1}{place}: {Cause(bad)}", bad);
        }
    }

    /// <summary>
    /// For a section's <see cref="IJsonOnDeserialized"/>: the reader adds the file, the line and the key.
    /// </summary>
    public static void Require([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool condition, string cause)
    {
        if (!condition)
        {
            throw new JsonException(cause);
        }
    }

    /// <summary>The serializer's own messages speak of .NET types and repeat the position.</summary>
    private static string Cause(JsonException bad) => bad.Message switch
    {
        var text when text.Contains("missing required properties", StringComparison.Ordinal) =>
            $"a key is missing:{text[text.LastIndexOf(':')..].TrimStart(':')}",
        var text when text.Contains("could not be converted", StringComparison.Ordinal)
            || text.Contains("doesn't allow setting null", StringComparison.Ordinal) =>
            "this is not a value that the key takes.",
        var text => text.Split([" Path: ", " LineNumber: "], StringSplitOptions.None)[0],
    };

    private static void CheckKeys(ref Utf8JsonReader reader, Type type, byte[] utf8)
    {
        JsonTypeInfo shape = Options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        if (reader.TokenType == JsonTokenType.StartArray && shape.Kind == JsonTypeInfoKind.Enumerable)
        {
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                if (reader.TokenType == JsonTokenType.Null)
                {
                    throw At(reader, utf8, "a list holds a null.");
                }

                CheckKeys(ref reader, shape.ElementType!, utf8);
            }
        }
        else if (reader.TokenType == JsonTokenType.StartObject && shape.Kind == JsonTypeInfoKind.Object)
        {
            JsonPropertyInfo[] known = [.. shape.Properties.Where(property => property.Set is not null)];
            while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
            {
                string key = reader.GetString()!;
                JsonPropertyInfo? property =
                    Array.Find(known, each => each.Name.Equals(key, StringComparison.OrdinalIgnoreCase));
                if (property is null)
                {
                    string? nearest = Spelling.Nearest(key, known.Select(each => each.Name));
                    throw At(reader, utf8, $"unknown key '{key}'. Did you mean '{nearest}'?");
                }

                reader.Read();
                CheckKeys(ref reader, property.PropertyType, utf8);
            }
        }
        else
        {
            reader.Skip();
        }
    }

    private static JsonException At(Utf8JsonReader reader, byte[] utf8, string cause) =>
        new(cause, null, utf8.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n'), null);
}
