using System.Collections.Concurrent;
using Stagger.SolverCore.Model;

namespace Stagger.SolverCore;

/// <summary>
/// Has the code compiled that a run will use, so that the run's clock does not count it, by solving
/// a small built-in project of the same kind under the same options. Only the first call for each does any work.
/// </summary>
internal static class WarmUp
{
    private const int Conflicts = 1000;
    private const int Schedules = 200;

    private static readonly ConcurrentDictionary<(ProjectKind, SolverOptions), Lazy<Status>> Done = new();

    /// <summary>For the parts that most runs share.</summary>
    public static void Basics() => Once(ProjectKind.Plain, new SolverOptions());

    public static void For(Project project, SolverOptions options) => Once(WarmUpProjects.KindOf(project), options);

    /// <summary>As <see cref="For"/>, with a second thread that begins at the engine while the first compiles the heuristic. It is for a machine with no timed run on it.</summary>
    public static void OnTwoThreads(Project project, SolverOptions options) =>
        Parallel.Invoke(() => For(project, options), () => For(project, options with { HeuristicShare = 0, NeighbourhoodShare = 0 }));

    private static void Once(ProjectKind kind, SolverOptions options)
    {
        var brief = options with { ConflictLimit = Conflicts, NodeLimit = null, ScheduleLimit = options.ScheduleLimit is null ? null : Schedules };
        _ = Done.GetOrAdd((kind, brief), _ => new(() => Solver.Solve(WarmUpProjects.Of(kind), brief, new SolveRequest { TimeLimit = 10 }).Status)).Value;
    }
}
