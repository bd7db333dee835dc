namespace Flowtime.Formats.Writing;

/// <summary>Tells whether two paths lead to one file.</summary>
internal static class FileIdentity
{
    private const int MostLinks = 40;

    /// <summary>The full path with every symbolic link followed, in the folders too. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path));

        string Follow(string full)
        {
            if (Path.GetDirectoryName(full) is not { } parent)
                return full;
            string folder = Follow(parent), entry = Path.GetFullPath(Path.Join(folder, Path.GetFileName(full)));
            if (new FileInfo(entry).LinkTarget is not { } target)
                return entry;
            return ++links <= MostLinks ? Follow(Path.Combine(folder, target)) : throw new IOException("its links form a loop");
        }
    }

    public static bool IsDevice(string resolved) =>
        resolved.StartsWith("/proc/", StringComparison.Ordinal) || resolved.StartsWith(@"\\.\", StringComparison.Ordinal)
        || (resolved.StartsWith("/dev/", StringComparison.Ordinal) && !resolved.StartsWith("/dev/shm/", StringComparison.Ordinal));

    /// <summary>Takes resolved paths. A device is never the same file, since writing to it destroys nothing.</summary>
    public static bool AreSameFile(string first, string second)
    {
        if (IsDevice(first))
            return false;
        if (first == second)
            return true;
        FileInfo one = new(first), other = new(second);
        if (!one.Exists || !other.Exists || one.Length == 0 || one.Length != other.Length || one.LastWriteTimeUtc != other.LastWriteTimeUtc)
            return false;

        // .NET shows no inode numbers, but hard links and other spellings of one file share its lock.
        using (File.OpenRead(second))
        {
            if (CanLock(first))
                return false;
        }

        return CanLock(first);
    }

    private static bool CanLock(string path)
    {
        try
        {
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
