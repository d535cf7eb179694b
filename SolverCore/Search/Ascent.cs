namespace Stagger.SolverCore.Search;

/// <summary>
/// The targets of destructive lower bounds (Schutt et al. 2009, Appendix B): always the proven bound itself. On a long
/// horizon or with high costs, where that would rise by one unit in a billion, the target moves ahead in doubling steps, at most halfway to the ceiling.
/// </summary>
internal sealed class Ascent(Progress progress, bool isCoarse)
{
    private long _step;
    private long _target = long.MaxValue;

    public long Next()
    {
        if (progress.Bound > _target && !isCoarse)
            _step = Math.Min((2 * _step) + 1, progress.Ceiling);
        if (progress.Bound > _target || _target > progress.Ceiling)
            _target = progress.Bound + Math.Min(_step, (progress.Ceiling - progress.Bound) / 2);
        return _target;
    }
}
