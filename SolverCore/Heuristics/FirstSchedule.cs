using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Heuristics;

/// <summary>Each job in turn at its earliest start. Schutt et al. (2009, §4) take this schedule's makespan as the horizon of their decompositions.</summary>
internal static class FirstSchedule
{
    /// <summary>Null for a project with modes, budgets, lags or other side constraints, in which this could fail.</summary>
    public static Schedule? Of(Problem problem)
    {
        var (project, network, _, meter, _) = problem;
        if (!project.IsClassic || project.IsMultiMode || !project.Budgets.IsEmpty || !project.Lags.IsEmpty)
            return null;
        var (table, list) = (new ModeTable(project), new Individual(network.Jobs));
        network.Order.CopyTo(list.Order);
        for (var job = 0; job < network.Jobs; job++)
            list.Modes[job] = table.First[job];
        new SerialScheme(problem, table, new SegmentProfile(table, project.Capacities, meter), null, new SeededRandom(0)).Build(list, isJustifying: false);
        return new Schedule([.. list.Starts], [.. new int[network.Jobs]]);
    }
}
