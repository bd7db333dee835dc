namespace Flowtime.Formats.Writing;

/// <summary>What the JSON of a comparison and of a verdict have in common.</summary>
internal static class JsonParts
{
    /// <summary>Writes a list with one object a line.</summary>
    public static void JsonObjects<T>(this TextOutput output, IReadOnlyList<T> items, Action<T> writeProperties)
    {
        output.Raw("["u8);
        for (int at = 0; at < items.Count; at++)
        {
            output.Raw(at == 0 ? "\n    { "u8 : ",\n    { "u8);
            writeProperties(items[at]);
            output.Raw(" }"u8);
        }

        output.Raw(items.Count == 0 ? "]"u8 : "\n  ]"u8);
    }

    public static void JsonStatistics(this TextOutput output, Evaluation evaluation, string separator) => output
        .Raw(separator).Raw("\"meanFlow\": "u8).JsonNumber(evaluation.MeanFlow)
        .Raw(separator).Raw("\"p99Flow\": "u8).JsonNumber(evaluation.P99Flow)
        .Raw(separator).Raw("\"maxFlow\": "u8).JsonNumber(evaluation.MaxFlow)
        .Raw(separator).Raw("\"meanStretch\": "u8).JsonNumber(evaluation.MeanStretch);
}
