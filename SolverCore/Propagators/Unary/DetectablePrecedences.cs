namespace Stagger.SolverCore.Propagators.Unary;

/// <summary>
/// Detectable precedences (Vilím 2007, Algorithms 2.4 and 3.2): a task follows all those that must start before
/// it can end, and so starts no earlier than they can all have ended. O(n log n).
/// </summary>
internal sealed class DetectablePrecedences(UnaryResource resource) : UnaryRule(resource)
{
    private readonly ThetaTree _theta = resource.Theta;
    private readonly int[] _byEarliestEnd = resource.Engine.Meter.Allocate<int>(resource.Tasks.Length);
    private readonly int[] _byLatestStart = resource.Engine.Meter.Allocate<int>(resource.Tasks.Length);

    public override string Name => "detectable_precedences";

    protected override bool Filter(UnarySide side)
    {
        var clusters = side.Rank();
        if (clusters.Length == side.Ranked.Length)
            return true;
        side.ClusterByEarliestEnd(_byEarliestEnd);
        side.ClusterByLatestStart(_byLatestStart);
        foreach (var cluster in clusters)
        {
            if (cluster.Count > 1 && !Filter(side, cluster))
                return false;
        }
        return true;
    }

    protected override void ExplainStart(UnaryExplainer explainer, int task, long start, Stretch stretch) => explainer.Predecessors(task, start, stretch.From);

    private bool Filter(UnarySide side, Cluster cluster)
    {
        var windows = side.Windows;
        var (next, last) = (cluster.First, cluster.First + cluster.Count - 1);
        if (windows[_byLatestStart[next]].LatestStart >= windows[_byEarliestEnd[last]].EarliestEnd)
            return true;
        _theta.Reset(cluster.Count);
        foreach (var task in _byEarliestEnd.AsSpan(cluster.First, cluster.Count))
        {
            ref readonly var window = ref windows[task];
            for (; next <= last && windows[_byLatestStart[next]].LatestStart < window.EarliestEnd; next++)
            {
                ref readonly var predecessor = ref windows[_byLatestStart[next]];
                if (predecessor.IsPresent)
                    _theta.Add(predecessor.Rank - cluster.First, predecessor);
            }
            if (_theta.EarliestEnd <= window.EarliestStart)
                continue;
            var leaf = window.Rank - cluster.First;
            var start = _theta.EarliestEndWithout(leaf);
            if (start > window.EarliestStart && !Raise(side, task, start, new Stretch(side.StartAt(cluster.First + _theta.CriticalLeafWithout(leaf)))))
                return false;
        }
        return true;
    }
}
