using System.Runtime.CompilerServices;

namespace Stagger.SolverCore.Propagators.Unary;

/// <summary>Arithmetic on times for the inner loops of the trees.</summary>
internal static class Times
{
    /// <summary>The earliest end of no task at all. Any durations may be added to it.</summary>
    public const long Never = long.MinValue / 4;

    /// <summary>The greater of two times, without the branch that the JIT gives <see cref="Math.Max(long, long)"/> in a loop and that no predictor could learn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Later(long a, long b) => a - ((a - b) & ((a - b) >> 63));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Earlier(long a, long b) => b + ((a - b) & ((a - b) >> 63));
}
