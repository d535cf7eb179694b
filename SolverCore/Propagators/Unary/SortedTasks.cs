using System.Runtime.CompilerServices;
using Stagger.SolverCore.Engine;

namespace Stagger.SolverCore.Propagators.Unary;

/// <summary>Tasks by earliest start or end. Few change places between two calls, so the order is kept and mended.</summary>
internal sealed class SortedTasks
{
    private const int TaskBits = 21;
    private const int MovesPerTask = 16;

    private readonly long _durationMask;
    private Slab<long> _keys;

    public SortedTasks(MemoryMeter meter, int count, bool isByEnd)
    {
        if (count > 1 << TaskBits)
            throw new InsufficientMemoryException();
        _durationMask = isByEnd ? -1 : 0;
        _keys = new(meter, count);
        for (var task = 0; task < count; task++)
            _keys[task] = task;
    }

    /// <summary>Whether a window has changed since the last sort.</summary>
    public bool IsStale { get; set; } = true;

    public int this[int place]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int)_keys[place] & ((1 << TaskBits) - 1);
    }

    /// <summary>By insertion while that takes linear time, and otherwise from scratch.</summary>
    public SortedTasks Sort(ReadOnlySpan<TaskWindow> windows)
    {
        if (!IsStale)
            return this;
        IsStale = false;
        var keys = _keys.AsSpan();
        var movesLeft = MovesPerTask * keys.Length;
        for (var next = 0; next < keys.Length; next++)
        {
            var task = this[next];
            var key = ((windows[task].EarliestStart + (windows[task].Duration & _durationMask)) << TaskBits) + task;
            var place = next;
            for (; place > 0 && keys[place - 1] > key && movesLeft > 0; place--)
                keys[place] = keys[place - 1];
            keys[place] = key;
            movesLeft -= next - place;
        }
        if (movesLeft <= 0)
            keys.Sort();
        return this;
    }
}
