using Stagger.SolverCore.Model;

namespace Stagger.SolverCore.Api;

/// <summary>Where a search stands.</summary>
public sealed class SolveProgress
{
    private readonly Improvement _improvement;

    internal SolveProgress(Improvement improvement) => _improvement = improvement;

    /// <summary>The makespan or cost of the best schedule so far, or null without one.</summary>
    public long? Objective => _improvement.Objective;

    /// <summary>No schedule has a smaller objective than this.</summary>
    public long? Bound => _improvement.Bound;

    /// <summary>The wall time since the search began.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(_improvement.Seconds);
}
