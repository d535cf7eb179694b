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

    public long Nodes => _search?.Nodes ?? _assignments?.Nodes ?? 0;

    public long Conflicts => _encoding?.Engine.Conflicts ?? _assignments?.Conflicts ?? 0;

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
        _encoding = progress.IsSettled || SearchAssignments(heuristic, role) ? null : Presolver.Encode(problem, progress, isAlone: exchange is null, counts);
        if (_encoding is null)
            return;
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
            heuristic?.RunUntil((long)(_encoding.Engine.Work * HeuristicWorkPerEngineWork * role.HeuristicShare / (100 - role.HeuristicShare)));
            if (lifting is not null && Conflicts >= ConflictsBeforeLifting && !progress.IsSettled)
                progress.RaiseBound(lifting.RunUntil((long)(_encoding.Engine.Work * LiftingWorkPerEngineWork), progress.Bound));
            exchange?.Trade(_encoding);
        }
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

    /// <summary>Settles the progress without the engine, if the project suits that.</summary>
    private bool SearchAssignments(Heuristic? heuristic, Role role)
    {
        var search = AssignmentSearch.For(problem, progress, seed, steps =>
        {
            heuristic?.RunUntil((long)(steps * HeuristicWorkPerEngineWork * role.HeuristicShare / (100 - role.HeuristicShare)));
            exchange?.Trade(null);
        });
        _assignments = search?.Workload;
        search?.Run();
        return search is not null;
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
        var target = _ascent?.Next() ?? aim.Next(before);
        var assumption = target is { } most ? encoding.Objective.AtMost(most) : Literal.True;
        var allowance = _options.Restarts ? RestartUnit * Luby(++_episodes) : ConflictsWithoutRestart;
        var schedule = search.Run(Math.Min(allowance, (_options.ConflictLimit ?? long.MaxValue) - before), assumption);
        if (target is not null)
            aim.Record(Conflicts - before, isRefuted: encoding.Engine.Trail.IsFalse(assumption));
        return schedule;
    }
}
