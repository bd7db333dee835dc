using Flowtime.Benchmarks;

// Usage: TABLE... [--data FOLDER] [--only TEXT]. Each table prints as Markdown.
Benchmark[] benchmarks = [.. typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(Activator.CreateInstance).OfType<Benchmark>().OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)];

List<string> words = [.. args];
var settings = new Settings(Take("--data"), Take("--only"));
if (words.Count == 0 || words.Except(benchmarks.Select(benchmark => benchmark.Name)).Any())
{
    Console.Error.WriteLine("Usage: TABLE... [--data FOLDER] [--only TEXT]\nTables:");
    foreach (Benchmark benchmark in benchmarks)
        Console.Error.WriteLine($"  {benchmark.Name,-14}{benchmark.Description}");
    return 2;
}

foreach (string name in words)
{
    Console.WriteLine($"\n## {name}");
    benchmarks.Single(benchmark => benchmark.Name == name).Run(settings);
}

return 0;

string? Take(string option)
{
    int at = words.IndexOf(option);
    if (at < 0 || at + 1 == words.Count)
        return null;
    string value = words[at + 1];
    words.RemoveRange(at, 2);
    return value;
}
