using Stagger.SolverCore.Engine;
using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Heuristics;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Search;

/// <summary>
/// Large neighbourhood search: an engine of its own seeks a better schedule in one of the <see cref="Neighbourhoods"/>, for a few hundred
/// conflicts. They grow while that settles them, and shrink while it does not. It starts from any of the heuristic's best schedules, to get off a plateau.
/// </summary>
internal sealed class NeighbourhoodSearch
{
    private const int MostConflicts = 200;
    private const int WorkPerItem = 75;

    private static readonly SolverOptions Lean = new() { EnergyBounds = false, RedundantResources = false, OrderLiterals = false };

    private readonly Problem _problem;
    private readonly Progress _progress;
    private readonly SeededRandom _random;
    private readonly Neighbourhoods _neighbourhoods;
    private double _size = 20;
    private long _work;

    public NeighbourhoodSearch(Problem problem, Progress progress, long seed)
    {
        (_problem, _progress, _random) = (problem, progress, new SeededRandom(seed));
        _neighbourhoods = new Neighbourhoods(problem, _random);
    }

    /// <summary>Whether it is of use by now. On a small project, or in a short run, the main search covers as much; a shop has its tabu search.</summary>
    public static bool Suits(Problem problem, long conflicts) =>
        problem is { Project: { IsClassic: true, Capacities.IsEmpty: false }, HasOnlyMachines: false, Network.Jobs: > 40 } && (conflicts >= 600 || problem.Network.Jobs > 200);

    /// <summary>Goes on until it has done this much work in all.</summary>
    public void RunUntil(long work, Heuristic? heuristic)
    {
        while (_work < work && !_progress.IsSettled && _progress.Best is { } best)
        {
            var around = heuristic?.Pick() is { } picked && picked.MakespanIn(_problem.Project) <= _progress.BestObjective ? picked : best;
            if (Search(around) is not { } found)
                continue;
            _progress.Offer(found);
            heuristic?.Adopt(found);
        }
    }

    private Schedule? Search(Schedule around)
    {
        var (project, guide, isFree) = _neighbourhoods.Around(around, (int)_size);
        var ceiling = around.MakespanIn(_problem.Project) - 1;
        var overhead = (long)WorkPerItem * (project.Jobs.Length + project.Precedences.Length + project.Lags.Length);
        _work += overhead;
        if (Problem.Of(project, Lean, _problem.Meter.Remainder(), _problem.Deadline) is not { } problem || problem.Network.CriticalPath > ceiling)
        {
            Resize(1.005);
            return null;
        }
        var encoding = new ProjectEncoding(problem, ceiling);
        var (search, engine) = (new TreeSearch(encoding, problem, 0), encoding.Engine);
        search.Follow(guide);
        var found = default(Schedule);
        while (engine.Conflicts < MostConflicts && engine.Propagate())
        {
            if (search.Run(MostConflicts / 2, Literal.True) is not { } schedule)
                continue;
            search.Follow(found = problem.HasShortHorizon ? schedule : LeftShift.Apply(problem, schedule));
            engine.AddClause([encoding.Makespan.AtMost(found.MakespanIn(project) - 1)]);
        }
        _work += engine.Work + overhead;
        Resize(engine.IsRefuted ? 1.04 : 0.96);
        return found is null ? null : found with { Modes = [.. found.Modes.Select((mode, job) => isFree[job] ? mode : around.Modes[job])] };
    }

    private void Resize(double factor) => _size = Math.Clamp(_size * factor, 4, _problem.Network.Jobs);
}
