namespace Stagger.Experiments.Engines.Processes;

/// <summary>Finds programs as a shell would.</summary>
internal static class Programs
{
    private const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    public static bool IsPath(string name) => Path.GetFileName(name) != name;

    /// <summary>The full path of a bare name on the PATH, or of a path from <paramref name="folder"/>; null if no program is there.</summary>
    public static string? Find(string name, string folder = "")
    {
        var folders = IsPath(name) ? [folder] : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return folders.Select(each => At(Path.Combine(each, name))).FirstOrDefault(path => path is not null);
    }

    /// <summary>The program at this path, which on Windows may lack its extension.</summary>
    public static string? At(string path)
    {
        path = Path.GetFullPath(path);
        if (OperatingSystem.IsWindows())
            return Array.Find([path + ".exe", path], File.Exists);
        return new FileInfo(path) is var file && (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)) is { Exists: true } target
            && (target.UnixFileMode & Executable) != 0 ? path : null;
    }
}
