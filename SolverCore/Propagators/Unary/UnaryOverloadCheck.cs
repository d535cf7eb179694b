using System.Diagnostics;
using Stagger.SolverCore.Engine;

namespace Stagger.SolverCore.Propagators.Unary;

/// <summary>
/// Overload checking (Vilím 2007, Algorithms 2.3 and 3.1): tasks that cannot all end by their latest deadline are a
/// conflict, and an optional task that would make them so is absent. O(n log n).
/// </summary>
internal sealed class UnaryOverloadCheck(UnaryResource resource) : UnaryRule(resource)
{
    private readonly ThetaTree _theta = resource.Theta;
    private readonly ThetaLambdaTree? _thetaLambda = resource.Tasks.All(task => task.Presence == Literal.True) ? null : resource.ThetaLambda;
    private readonly int[] _byLatestEnd = resource.Engine.Meter.Allocate<int>(resource.Tasks.Length);

    public override string Name => "unary_overload_check";

    protected override bool Filter(UnarySide side)
    {
        // The rule is its own mirror image.
        if (side.IsMirrored)
            return true;
        var isSorted = false;
        foreach (var cluster in side.Rank())
        {
            if (!cluster.IsTight)
                continue;
            if (!isSorted)
                side.ClusterByLatestEnd(_byLatestEnd);
            isSorted = true;
            if (!(_thetaLambda is null ? Check(side, cluster) : CheckWithOptional(side, cluster, _thetaLambda)))
                return false;
        }
        return true;
    }

    protected override void ExplainStart(UnaryExplainer explainer, int task, long start, Stretch stretch) => throw new UnreachableException("Overload checking moves no start.");

    private bool Check(UnarySide side, Cluster cluster)
    {
        var windows = side.Windows;
        _theta.Reset(cluster.Count);
        foreach (var task in _byLatestEnd.AsSpan(cluster.First, cluster.Count))
        {
            ref readonly var window = ref windows[task];
            if (window.LatestEnd >= cluster.End)
                break;
            _theta.Add(window.Rank - cluster.First, window);
            if (_theta.EarliestEnd > window.LatestEnd)
                return Overload(side, NoTask, new Stretch(side.StartAt(cluster.First + _theta.CriticalLeaf()), window.LatestEnd));
        }
        return true;
    }

    private bool CheckWithOptional(UnarySide side, Cluster cluster, ThetaLambdaTree tree)
    {
        var windows = side.Windows;
        tree.Clear(cluster.Count);
        foreach (var task in _byLatestEnd.AsSpan(cluster.First, cluster.Count))
        {
            ref readonly var window = ref windows[task];
            if (window.LatestEnd >= cluster.End)
                break;
            tree.Set(window.Rank - cluster.First, window.IsPresent ? ThetaLambdaTree.White(window) : ThetaLambdaTree.Grey(window));
            if (tree.EarliestEnd > window.LatestEnd)
                return Overload(side, NoTask, new Stretch(side.StartAt(cluster.First + tree.CriticalLeaf()), window.LatestEnd));
            while (tree.GreyEnd > window.LatestEnd)
            {
                var (grey, first) = tree.Responsible();
                if (!Overload(side, side.Ranked[cluster.First + grey], new Stretch(side.StartAt(cluster.First + first), window.LatestEnd)))
                    return false;
                tree.Set(grey, ThetaLambdaTree.Empty);
            }
        }
        return true;
    }
}
