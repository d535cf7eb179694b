using Stagger.SolverCore.Heuristics.Shops;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;
using Stagger.SolverCore.Search;

namespace Stagger.SolverCore.Heuristics;

/// <summary>A search for schedules that proves nothing. It runs in turns with the engine, and offers what it finds to the progress.</summary>
internal abstract class Heuristic(Problem problem, Progress progress)
{
    /// <summary>How many it has generated.</summary>
    public long Schedules { get; protected set; }

    protected Problem Problem { get; } = problem;

    protected Progress Progress { get; } = progress;

    protected bool HasSchedulesLeft => !(Schedules >= Problem.Options.ScheduleLimit);

    protected bool GoesOn => HasSchedulesLeft && !Progress.IsSettled;

    /// <summary>The one that suits the project's structure, or null, which leaves the project to the engine.</summary>
    public static Heuristic? For(Problem problem, Progress progress, long seed) =>
        CliqueHeuristic.Of(problem, progress)
        ?? BatchListSearch.Of(problem, progress, seed)
        ?? ListAnnealing.Of(problem, progress, seed)
        ?? ShopSearch.Of(problem, progress, seed)
        ?? (Heuristic?)GeneticAlgorithm.Of(problem, progress, seed);

    /// <summary>Makes a few schedules, so that the engine starts from a tight horizon, or need not start.</summary>
    public abstract void Start();

    /// <summary>Goes on until it has done this much work in all. A unit is about the time that it takes to place one job.</summary>
    public abstract void RunUntil(long work);

    /// <summary>Takes in a schedule that was found elsewhere.</summary>
    public abstract void Adopt(Schedule schedule);

    /// <summary>One of its good schedules, if it keeps several.</summary>
    public virtual Schedule? Pick() => null;
}
