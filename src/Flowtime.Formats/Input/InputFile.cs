namespace Flowtime.Formats.Input;

/// <summary>Opens a path that the user gave.</summary>
internal static class InputFile
{
    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    public static Stream Open(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            // A spreadsheet program may have the file open.
            return path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder" : "permission is denied",
                _ => error.Message.TrimEnd('.'),
            };
            throw new FlowtimeException($"Can't read {path}: {cause}.", error);
        }
    }
}
