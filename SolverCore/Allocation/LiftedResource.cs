using Stagger.SolverCore.Lifting;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Allocation;

/// <summary>
/// The redundant resource that one set of jobs fills most, from the <see cref="LiftedBound"/>. Unlike a function of the demands, it knows that
/// no job can run beside itself. Its capacity is worked out exactly, and the machine's other jobs then get as much demand as that allows.
/// </summary>
internal static class LiftedResource
{
    /// <summary>The linear program's values are mostly fractions whose denominators divide this.</summary>
    private const int Unit = 840;

    /// <summary>The bound stops once no whole number is left to gain, so it gets durations in finer units.</summary>
    private const int Refinement = 16;

    private const int WorkPerStep = 4;

    /// <summary>A knapsack over the machine's tasks, or null if so many steps found none.</summary>
    public static Knapsack? Of(OptionalCumulative machine, JobSet jobs, long steps, Problem problem, Workload workload)
    {
        var members = Enumerable.Range(0, machine.Tasks.Length).Where(task => jobs.Contains(machine.Tasks[task].Job)).ToList();
        var project = new Project([.. members.Select(task => new Job([new Mode(Refinement * machine.Tasks[task].Duration, [machine.Tasks[task].Demand], [])]))], [machine.Capacity], []);
        var bound = LiftedBound.For(Problem.Of(project, problem.Options, problem.Meter.Remainder(), problem.Deadline)!);
        bound?.RunUntil(WorkPerStep * steps, 0);
        workload.SpendOnPacking((bound?.Work ?? 0) / WorkPerStep);
        if (bound?.Shares is not { } shares)
            return null;

        // For each total of new demands, the least that jobs with that total take of the machine.
        var leastDemands = Enumerable.Range(0, DualFeasibleFunctions.MostCapacity + Unit + 1).Select(total => total == 0 ? 0 : machine.Capacity + 1).ToArray();
        var weights = new long[machine.Tasks.Length];
        foreach (var (task, share) in members.Zip(shares))
            Add(task, (int)Math.Round(Math.Min(share, 1) * Unit));
        var capacity = MostWithin(machine.Capacity);
        if (capacity > DualFeasibleFunctions.MostCapacity)
            return null;
        foreach (var task in Enumerable.Range(0, weights.Length).Except(members).OrderByDescending(task => machine.Tasks[task].Demand))
            Add(task, capacity - MostWithin(machine.Capacity - machine.Tasks[task].Demand));
        return new Knapsack([.. weights], capacity);

        int MostWithin(long room) => Array.FindLastIndex(leastDemands, demand => demand <= room);

        void Add(int task, int weight)
        {
            weights[task] = weight;
            for (var total = leastDemands.Length - 1; total >= weight; total--)
                leastDemands[total] = Math.Min(leastDemands[total], leastDemands[total - weight] + machine.Tasks[task].Demand);
        }
    }
}
