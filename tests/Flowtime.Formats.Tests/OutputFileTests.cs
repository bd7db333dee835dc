using System.Diagnostics;

namespace Flowtime.Formats.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("flowtime").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        string path = Existing("out.csv");
        using var output = OutputFile.Prepare(path);
        Assert.Throws<OperationCanceledException>(() => output.Write(stream =>
        {
            stream.Write("half"u8);
            throw new OperationCanceledException();
        }));
        Assert.Contains("No space", Assert.Throws<FlowtimeException>(() => output.Write(_ => throw new IOException("No space left"))).Message);
        Assert.Equal("old", File.ReadAllText(path));

        output.Write(stream => stream.Write("new"u8));
        Assert.Equal("new", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFileSystemEntries(_folder));
    }

    [Fact]
    public void APathThatCannotBeWrittenIsRefusedAtOnce()
    {
        Assert.Contains("folder does not exist", Refusal(Path.Combine(_folder, "missing", "out.csv")));
        Assert.Contains("is a folder", Refusal(_folder));
        Assert.Contains("Can't write", Refusal(Path.Combine(Existing("file"), "out.csv")));
        Assert.Contains("Can't write", Refusal(Path.Combine(_folder, new string('x', 300))));
        Assert.Contains("file name", Refusal(""));
    }

    [Fact]
    public void AnInputIsNeverOverwritten()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        string input = Existing("jobs.csv"), link = Path.Combine(_folder, "link.csv"), hard = Path.Combine(_folder, "hard.csv"), copy = Path.Combine(_folder, "copy.csv");
        File.CreateSymbolicLink(link, "jobs.csv");
        Directory.CreateSymbolicLink(Path.Combine(_folder, "same"), _folder);
        Run("ln", input, hard);
        foreach (string path in new[] { input, link, hard, Path.Combine(_folder, "same", "link.csv"), Path.Combine(_folder, ".", "jobs.csv") })
        {
            Assert.Contains("would overwrite", Refusal(path, input));
            Assert.Contains("would overwrite", Refusal(input, path));
        }

        Run("cp", "-p", input, copy);
        using var output = OutputFile.Prepare(copy, input);
        output.Write(stream => stream.Write("new"u8));
        Assert.Equal(("old", "new"), (File.ReadAllText(input), File.ReadAllText(copy)));
    }

    [Fact]
    public void ALinkAndThePermissionsStay()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        string target = Existing("target.csv"), link = Path.Combine(_folder, "link.csv");
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(link, target);
        using var output = OutputFile.Prepare(link);
        output.Write(stream => stream.Write("new"u8));
        Assert.Equal(("new", target), (File.ReadAllText(target), new FileInfo(link).LinkTarget));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(target));
    }

    [Fact]
    public async Task APipeIsWrittenAndNotReplaced()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no named pipes in folders.");
        string pipe = Path.Combine(_folder, "pipe");
        Run("mkfifo", pipe);
        using Process reader = Process.Start(new ProcessStartInfo("cat", [pipe]) { RedirectStandardOutput = true })!;
        using (var output = OutputFile.Prepare(pipe))
            output.Write(stream => stream.Write("new"u8));
        Assert.Equal("new", await reader.StandardOutput.ReadToEndAsync());
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    private static string Refusal(string path, params string[] inputs) => Assert.Throws<FlowtimeException>(() => OutputFile.Prepare(path, inputs)).Message;

    private static void Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(program, arguments);
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
    }

    private string Existing(string name)
    {
        string path = Path.Combine(_folder, name);
        File.WriteAllText(path, "old");
        return path;
    }
}
