using Flowtime.Formats.Input;
using Flowtime.Formats.Json;
using Flowtime.Formats.Tables;

namespace Flowtime.Formats.Jobs;

/// <summary>Reads a job list from JSON, with the field names and values of a table.</summary>
internal static class JobJsonReader
{
    public static JobData Read(InputBuffer input, ReadContext context)
    {
        var jobs = new JobCollector(context, null, isJson: true);
        List<ColumnName> names = [];
        var list = new JsonList(context, "jobs", name => FieldNames.Rank(Field.Processing, ColumnName.Parse(name).Key) <= FieldNames.Synonym, Take);
        list.Read(input);
        if (jobs.Count > 0)
            jobs.Bind(names, null);
        if (list.Outer?.Names.FindAll(name => name is not ("format" or "$schema")) is { Count: > 0 } ignored)
            context.Note($"Ignored {ReadContext.QuoteAll(ignored)} beside \"jobs\".");
        return jobs.Finish();

        void Take(JsonRecord record)
        {
            bool changes = jobs.Count == 0;
            while (names.Count < record.Names.Count)
            {
                names.Add(Parse(record.Names[names.Count]));
                changes |= FieldNames.IsKnown(names[^1]) || context.Options.Columns is not null;
            }

            if (changes)
                jobs.Bind(names, context.At(record.Row.Line));
            jobs.Add(record.Row);
        }
    }

    // A machine's key is its name, whatever it looks like.
    private static ColumnName Parse(string name) =>
        name.IndexOf(':', StringComparison.Ordinal) is > 0 and var colon && colon < name.Length - 1
        && name.AsSpan(0, colon).Count('(') == name.AsSpan(0, colon).Count(')')
            ? ColumnName.Parse(name[..colon]) with { Text = name, Machine = name[(colon + 1)..] }
            : ColumnName.Parse(name);
}
