using Stagger.SolverCore.Allocation;
using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Heuristics;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Search;

/// <summary>
/// Closes the gap between the incumbent and the bound, by turns of the engine, the heuristic and the searches that suit
/// the project. Turns are counted in work and conflicts, never in seconds, so that runs repeat.
/// </summary>
internal sealed class Optimiser(Problem problem, Progress progress, Exchange? exchange, long seed, IDictionary<string, long> counts)
{
    private const int ConflictsPerGuide = 500;

    private readonly SolverOptions _options = problem.Options;
    private readonly Pace _pace = new(Role.Of(problem.Options, exchange?.Cooperation), problem.Options);
    private Heuristic? _heuristic;
    private NeighbourhoodSearch? _neighbourhoods;
    private EngineSearch? _search;
    private Workload? _assignments;
    private Schedule? _guide;
    private long _guidedUnder = long.MaxValue;
    private long _guidedUntil;

    public long Nodes => (_search?.Nodes ?? 0) + (_assignments?.Nodes ?? 0);

    public long Conflicts => (_search?.Engine.Conflicts ?? 0) + (_assignments?.Conflicts ?? 0);

    /// <summary>Called with the encoding before the search starts.</summary>
    public Action<ProjectEncoding>? OnEncoded { get; init; }

    /// <summary>Returns when the progress is settled.</summary>
    /// <exception cref="LimitReachedException">A limit came first.</exception>
    public void Run()
    {
        FindFirstSchedules();
        var assignments = progress.IsSettled ? null : AssignmentSearch.For(problem, progress, seed, TakeTurnsWith);
        _assignments = assignments?.Workload;
        assignments?.Run();
        while (TakeTurns())
            continue;
    }

    public void AddCounts()
    {
        counts["order_literals"] = _search?.Encoding.OrderLiteralCount ?? 0;
        _search?.Engine.AddCounts(counts);
        _assignments?.AddCounts(counts);
        if (_options.ScheduleLimit is not null)
            counts["schedules"] = _heuristic?.Schedules ?? 0;
        if (exchange is not null)
            counts["clauses_received"] = exchange.ClausesTaken;
    }

    private void FindFirstSchedules()
    {
        if ((_options.HeuristicShare > 0 || _options.ScheduleLimit is not null) && !progress.IsSettled)
            _heuristic = Heuristic.For(problem, progress, seed);
        _heuristic?.Start();
        if (_options.ScheduleLimit is not null)
            _heuristic?.RunUntil(long.MaxValue);
        else if (_options.Cumulative != CumulativeKind.Timetable && !progress.IsSettled && FirstSchedule.Of(problem) is { } first)
            progress.Offer(first);
        exchange?.Trade(null);
        if (_options.ScheduleLimit is not null && !progress.IsSettled)
            throw new LimitReachedException(Stop.Work);
    }

    /// <summary>Lets the others catch up with the assignment search.</summary>
    private void TakeTurnsWith(Workload assignments)
    {
        _heuristic?.RunUntil(_pace.HeuristicWorkBeside(assignments.Steps));
        while ((_search?.Engine.Work ?? 0) < assignments.EngineWork && TakeTurns())
            assignments.Elsewhere = (_search!.Nodes, _search.Engine.Conflicts);
        exchange?.Trade(_search?.Encoding);
    }

    /// <summary>One episode of the engine, and the others' shares that go with it. Returns false once the progress is settled.</summary>
    private bool TakeTurns()
    {
        if (progress.IsSettled || (_search ?? StartEngine()) is not { } search || !search.Synchronise())
            return false;
        if (Conflicts >= _options.ConflictLimit || _options.Refutation != Refutation.Search)
            throw new LimitReachedException(Stop.Work);
        if (search.RunEpisode(Guide(), (_options.ConflictLimit ?? long.MaxValue) - Conflicts, _options.NodeLimit - Nodes, SeekSchedules) is { } schedule)
        {
            progress.Offer(problem.HasShortHorizon ? schedule : LeftShift.Apply(problem, schedule));
            _pace.NoteSuccess(Finder.Engine);
            _heuristic?.Adopt(progress.Best!);
        }
        if (!search.Engine.IsRefuted)
            SeekSchedules();
        exchange?.Trade(search.Encoding);
        return true;
    }

    /// <summary>The incumbent, or once the search has dwelt on it, in turn the heuristic's schedules that are about as good.</summary>
    private Schedule? Guide()
    {
        if (progress.BestObjective != _guidedUnder)
            (_guide, _guidedUnder, _guidedUntil) = (progress.Best, progress.BestObjective, Conflicts + (2 * ConflictsPerGuide));
        if (_options.AdaptiveShares && Conflicts >= _guidedUntil)
        {
            var other = _heuristic?.Pick();
            (_guide, _guidedUntil) = (other?.ObjectiveIn(problem.Project) <= progress.BestObjective + 1 ? other : progress.Best, Conflicts + ConflictsPerGuide);
        }
        return _guide;
    }

    private void SeekSchedules()
    {
        _pace.Advance(_search!.Engine.Work);
        Credit(Finder.Heuristic, () => _heuristic?.RunUntil((long)_pace.HeuristicWork));
        if (_options.NeighbourhoodShare > 0 && NeighbourhoodSearch.Suits(problem, Conflicts))
            Credit(Finder.Neighbourhoods, () => (_neighbourhoods ??= new(problem, progress, seed)).RunUntil((long)_pace.NeighbourhoodWork, _heuristic));
    }

    /// <summary>Null if presolving settles the progress.</summary>
    private EngineSearch? StartEngine()
    {
        if (Presolver.Encode(problem, progress, isAlone: exchange is null, counts) is not { } encoding)
            return null;
        _search = new EngineSearch(problem, encoding, progress, exchange, _pace, seed);
        OnEncoded?.Invoke(encoding);
        if (_options.Refutation != Refutation.Search && _search.Synchronise())
            new DestructiveBound(encoding, progress, _options).Run();
        return _search;
    }

    private void Credit(Finder finder, Action turn)
    {
        var before = progress.BestObjective;
        turn();
        if (progress.BestObjective < before)
            _pace.NoteSuccess(finder);
    }
}
