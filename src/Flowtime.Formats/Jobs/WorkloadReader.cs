using System.Globalization;
using Flowtime.Formats.Input;

namespace Flowtime.Formats.Jobs;

/// <summary>Reads plain, unquoted CSV.</summary>
internal static class WorkloadReader
{
    public static Workload Read(Stream stream, ReadContext context)
    {
        List<Dictionary<string, string>> rows = Rows(stream);
        string[] machines = [.. rows.Take(1).SelectMany(row => row.Keys).Where(key => key.StartsWith("processing:", StringComparison.Ordinal))];
        IEnumerable<Job> jobs = rows.Select((row, at) =>
        {
            string id = row.GetValueOrDefault("id", $"{at + 1}");
            double release = Number(row.GetValueOrDefault("release", "0")), weight = Number(row.GetValueOrDefault("weight", "1"));
            return machines.Length == 0
                ? new Job(id, release, Number(row["processing"]), weight)
                : Job.Unrelated(id, release, machines.Select(machine => Number(row[machine])), weight);
        });
        return new Workload(machines.Length == 0
            ? Instance.IdenticalMachines(jobs, context.Options.Machines ?? 1)
            : Instance.UnrelatedMachines(jobs, machines.Select(machine => machine["processing:".Length..])));
    }

    public static double Number(string text) => text is "" or "inf" ? double.PositiveInfinity : double.Parse(text, CultureInfo.InvariantCulture);

    public static List<Dictionary<string, string>> Rows(Stream stream)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        string[] lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Skip(1).Select(line => lines[0].Split(',').Zip(line.Split(',')).ToDictionary())];
    }
}
