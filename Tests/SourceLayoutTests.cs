using System.Text.RegularExpressions;
using Stagger.Tests.Support;

namespace Stagger.Tests;

public sealed partial class SourceLayoutTests
{
    [GeneratedRegex(@"^using ([\w.]+);$", RegexOptions.Multiline)]
    private static partial Regex Using { get; }

    [Fact]
    public void Usings_are_sorted_with_those_of_System_first()
    {
        var unsorted =
            from file in Repository.Files("*.cs")
            let names = Using.Matches(File.ReadAllText(Repository.PathOf(file))).Select(match => match.Groups[1].Value).ToList()
            where !names.SequenceEqual(names.OrderBy(name => name.Split('.')[0] != "System").ThenBy(name => name, StringComparer.OrdinalIgnoreCase))
            select file;

        Assert.Contains("Client/Program.cs", Repository.Files("*.cs"));
        Assert.Equal("", string.Join(' ', unsorted));
    }
}
