using Stagger.SolverCore.Allocation;
using Stagger.SolverCore.Engine;
using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Heuristics;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Search;

/// <summary>
/// Closes the gap between the incumbent and the bound, by turns of the heuristic, of searching below the incumbent,
/// and of searching just above the bound. Turns are counted in work and conflicts, never in seconds, so that runs repeat.
/// </summary>
internal sealed class Optimiser(Problem problem, Progress progress, Exchange? exchange, long seed, IDictionary<string, long> counts)
{
    private const int RestartUnit = 100;
    private const int ConflictsWithoutRestart = 1000;
    private const int ConflictsBeforeLifting = 500;
    private const double LiftingWorkPerEngineWork = 0.3;

    /// <summary>The rate at which the two kinds of work take about the same time.</summary>
    private const double HeuristicWorkPerEngineWork = 0.4;

    private readonly SolverOptions _options = problem.Options;
    private readonly Ascent? _ascent = problem.Options.Destructive ? new(progress, problem.HasCoarseObjective) : null;
    private ProjectEncoding? _encoding;
    private TreeSearch? _search;
    private Workload? _assignments;
    private long _episodes;

    public long Nodes => (_search?.Nodes ?? 0) + (_assignments?.Nodes ?? 0);

    public long Conflicts => (_encoding?.Engine.Conflicts ?? 0) + (_assignments?.Conflicts ?? 0);

    /// <summary>Called with the encoding before the search starts.</summary>
    public Action<ProjectEncoding>? OnEncoded { get; init; }

    /// <summary>Returns when the progress is settled.</summary>
    /// <exception cref="LimitReachedException">A limit came first.</exception>
    public void Run()
    {
        var role = Role.Of(_options, exchange?.Cooperation);
        var heuristic = _options.HeuristicShare > 0 && !progress.IsSettled ? Heuristic.For(problem, progress, seed) : null;
        heuristic?.Start();
        if (_options.Cumulative != CumulativeKind.Timetable && !progress.IsSettled && FirstSchedule.Of(problem) is { } first)
            progress.Offer(first);
        exchange?.Trade(null);
        using var episodes = Episodes(heuristic, role).GetEnumerator();
        var assignments = progress.IsSettled ? null : AssignmentSearch.For(problem, progress, seed, workload =>
        {
            heuristic?.RunUntil(HeuristicWork(workload.Steps, role));
            while (episodes.Current < workload.EngineWork && episodes.MoveNext())
                workload.Elsewhere = (_search!.Nodes, _encoding!.Engine.Conflicts);
            exchange?.Trade(_encoding);
        });
        _assignments = assignments?.Workload;
        assignments?.Run();
        while (episodes.MoveNext())
            continue;
    }

    public void AddCounts()
    {
        counts["order_literals"] = _encoding?.OrderLiteralCount ?? 0;
        _encoding?.Engine.AddCounts(counts);
        _assignments?.AddCounts(counts);
        if (exchange is not null)
            counts["clauses_received"] = exchange.ClausesTaken;
    }

    /// <summary>1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman 1993), from index 1.</summary>
    private static long Luby(long index) => long.IsPow2(index + 1) ? (index + 1) / 2 : Luby(index - (1L << (int)long.Log2(index)) + 1);

    private static long HeuristicWork(long work, Role role) => (long)(work * HeuristicWorkPerEngineWork * role.HeuristicShare / (100 - role.HeuristicShare));

    /// <summary>The engine's search. It pauses after each episode, so that another search can take turns with it, and ends when the progress is settled.</summary>
    private IEnumerable<long> Episodes(Heuristic? heuristic, Role role)
    {
        _encoding = progress.IsSettled ? null : Presolver.Encode(problem, progress, isAlone: exchange is null, counts);
        if (_encoding is null)
            yield break;
        _search = new TreeSearch(_encoding, problem, seed);
        if (exchange is not null)
            _search.OnLearned = () => exchange.Offer(_encoding.Engine);
        OnEncoded?.Invoke(_encoding);
        if (_options.Refutation != Refutation.Search && Synchronise(_encoding))
            new DestructiveBound(_encoding, progress, _options).Run();
        var aim = new Aim(role, progress);
        var lifting = _options.EnergyBounds && role.BoundShare > 0 && !problem.MinimisesCost ? LiftedBound.For(problem) : null;
        while (Synchronise(_encoding))
        {
            if (Conflicts >= _options.ConflictLimit || _options.Refutation != Refutation.Search)
                throw new LimitReachedException(Stop.Work);
            if (SearchOnce(_search, _encoding, aim) is { } schedule)
            {
                progress.Offer(problem.HasShortHorizon ? schedule : LeftShift.Apply(problem, schedule));
                heuristic?.Adopt(progress.Best!);
            }
            heuristic?.RunUntil(HeuristicWork(_encoding.Engine.Work, role));
            if (lifting is not null && Conflicts >= ConflictsBeforeLifting && !progress.IsSettled)
                progress.RaiseBound(lifting.RunUntil((long)(_encoding.Engine.Work * LiftingWorkPerEngineWork), progress.Bound));
            exchange?.Trade(_encoding);
            yield return _encoding.Engine.Work;
        }
    }

    /// <summary>Passes both bounds between the progress and the engine. Returns whether there is still a gap.</summary>
    private bool Synchronise(ProjectEncoding encoding)
    {
        var engine = encoding.Engine;
        problem.Deadline.Check();
        engine.AddClause([encoding.Objective.AtMost(progress.Ceiling)]);
        engine.AddClause([encoding.Objective.AtLeast(progress.Bound)]);
        progress.RaiseBound(engine.Propagate() ? engine.Trail.Min(encoding.Objective) : long.MaxValue);
        return !progress.IsSettled;
    }

    private Schedule? SearchOnce(TreeSearch search, ProjectEncoding encoding, Aim aim)
    {
        if (progress.Best is { } best)
            search.Follow(best);
        var before = Conflicts;
        var target = _ascent?.Next() ?? aim.Next(encoding.Engine.Conflicts);
        var assumption = target is { } most ? encoding.Objective.AtMost(most) : Literal.True;
        var allowance = _options.Restarts ? RestartUnit * Luby(++_episodes) : ConflictsWithoutRestart;
        var schedule = search.Run(Math.Min(allowance, (_options.ConflictLimit ?? long.MaxValue) - before), assumption);
        if (target is not null)
            aim.Record(Conflicts - before, isRefuted: encoding.Engine.Trail.IsFalse(assumption));
        return schedule;
    }
}
