using Stagger.SolverCore.Presolve;
using Stagger.SolverCore.Propagators.Redundant;

namespace Stagger.SolverCore.Formulations;

/// <summary>Posts the edge-finding of <c>default</c>: on a shop's machines, or on a pool that the search fills.</summary>
internal static class RedundantEncoding
{
    /// <summary>On a machine with more, quadratic time is too much.</summary>
    private const int MostTasks = 300;

    /// <summary>The greatest capacity at which no energy of this project overflows.</summary>
    public static long MostCapacity(Problem problem) => RedundantResource.MostEnergy / (1 + problem.Network.Horizon + problem.Network.Durations.Sum());

    /// <summary>Returns the pool to fill, if there is one.</summary>
    public static RedundantResources? Add(ProjectEncoding encoding, Problem problem)
    {
        if (!problem.Options.RedundantResources || MostCapacity(problem) < 2 || !encoding.Jobs.All(job => job.IsInterval))
            return null;
        RedundantResources NewPool() => new(encoding.Engine, [.. encoding.Jobs.Select(job => job.Start)]);
        if (!problem.HasOnlyMachines)
            return !problem.Project.IsMultiMode && problem.Network.Jobs <= Network.MostJobsWithDistances ? NewPool() : null;
        var machines = problem.Project.Capacities.Select((_, machine) => Machine(encoding, problem, machine)).Where(machine => machine.Claimants.Length is > 2 and <= MostTasks);
        foreach (var group in machines.Chunk(RedundantResources.Places))
            Array.ForEach(group, NewPool().Add);
        return null;
    }

    private static RedundantResource Machine(ProjectEncoding encoding, Problem problem, int machine) => new(
        [
            .. from job in encoding.Jobs.Index()
               where job.Item.Job.Modes.All(mode => mode.Demands[machine] > 0)
               select new Claimant(job.Index, job.Item.Start, (int)problem.Network.Durations[job.Index], 1),
        ],
        1);
}
