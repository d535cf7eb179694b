using System.Security.Cryptography;
using System.Text;

namespace Stagger.Experiments;

/// <summary>SHA-256 in lower-case hexadecimal, by which instances, runs, engines and fetched sets are known.</summary>
internal static class ContentHash
{
    public static string Of(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));
}
