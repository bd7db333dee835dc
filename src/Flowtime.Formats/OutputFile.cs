using Flowtime.Formats.Writing;

namespace Flowtime.Formats;

/// <summary>
/// A place to write a result, checked before the work starts. A file is written beside its target and then renamed, so an
/// existing one stays whole if writing fails. Devices and pipes, such as <c>/dev/stdout</c>, are written directly.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private readonly string _target;
    private readonly Stream? _device;

    private OutputFile(string path, string target, Stream? device) => (Path, _target, _device) = (path, target, device);

    /// <summary>The path, as it was given.</summary>
    public string Path { get; }

    /// <summary>Checks that the path can be written, and changes nothing.</summary>
    /// <param name="path">Where to write; <c>-</c> is standard output.</param>
    /// <param name="protectedPaths">The inputs and other outputs, which it must not overwrite, even through a link; <c>-</c> is standard input.</param>
    /// <exception cref="FlowtimeException">The path can't be written, or is one of the protected ones.</exception>
    public static OutputFile Prepare(string path, params IEnumerable<string> protectedPaths)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(protectedPaths);
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
            throw new FlowtimeException("The output needs a file name.");
        if (path == "-")
            return new OutputFile(path, path, Console.OpenStandardOutput());

        try
        {
            string target = FileIdentity.Resolve(path);
            if (Directory.Exists(target) || System.IO.Path.EndsInDirectorySeparator(path))
                throw new FlowtimeException($"Can't write {path}: it is a folder. Give the name of a file.");
            foreach (string other in protectedPaths)
            {
                if (other.Length > 0 && FileIdentity.AreSameFile(target, FileIdentity.Resolve(other == "-" ? "/dev/stdin" : other)))
                    throw new FlowtimeException($"Can't write {path}: that would overwrite {(other == "-" ? "the input" : other)}. Choose another name.");
            }

            Stream? device = OpenIfDevice(path, target);
            if (device is null)
                new FileStream(TemporaryBeside(target), FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            return new OutputFile(path, target, device);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(path, error);
        }
    }

    /// <summary>Runs <paramref name="write"/> on a stream, and puts what it wrote in place only if it returns.</summary>
    /// <exception cref="FlowtimeException">Writing failed, for example on a full disk.</exception>
    public void Write(Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        try
        {
            if (_device is null)
            {
                Replace(write);
                return;
            }

            write(_device);
            _device.Flush();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(Path, error);
        }
    }

    /// <summary>Closes the device or pipe, if it is one.</summary>
    public void Dispose() => _device?.Dispose();

    private static Stream? OpenIfDevice(string path, string target)
    {
        // Opened anew, a redirected standard stream would have a position of its own and overwrite what else is printed.
        if (path is "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1")
            return Console.OpenStandardOutput();
        if (path is "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2")
            return Console.OpenStandardError();
        try
        {
            var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
            if (FileIdentity.IsDevice(target) || !existing.CanSeek)
                return existing;
            existing.Dispose();
            return null;
        }
        catch (FileNotFoundException) when (!FileIdentity.IsDevice(target))
        {
            return null;
        }
    }

    private static string TemporaryBeside(string target) =>
        System.IO.Path.Join(System.IO.Path.GetDirectoryName(target), $".flowtime-{Random.Shared.NextInt64():x}.tmp");

    private static FlowtimeException Failure(string path, Exception error) => new(error switch
    {
        DirectoryNotFoundException => $"Can't write {path}: its folder does not exist.",
        FileNotFoundException => $"Can't write {path}: no file can be made there.",
        PathTooLongException => $"Can't write {path}: the name is too long.",
        UnauthorizedAccessException => $"Can't write {path}: permission is denied.",
        _ => $"Can't write {path}: {error.Message.Split(" : '")[0].TrimEnd('.')}.",
    }, error);

    private void Replace(Action<Stream> write)
    {
        string temporary = TemporaryBeside(_target);
        bool replaces = File.Exists(_target);
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 0);
        try
        {
            using (stream)
            {
                if (replaces && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(_target));
                write(stream);

                // Waiting for the disk is worth it only where a crash could cost the old file.
                if (stream.CanWrite)
                    stream.Flush(flushToDisk: replaces);
            }

            File.Move(temporary, _target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
