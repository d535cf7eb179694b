using Stagger.SolverCore.Engine;
using Stagger.SolverCore.Presolve;
using Stagger.SolverCore.Propagators;

namespace Stagger.SolverCore.Formulations;

/// <summary>The cost of the modes, the resources' linear relaxations, and the linear program over both (Heinz 2018, §5.5.2).</summary>
internal static class CostEncoding
{
    /// <summary>A larger tableau would take more than a millisecond a pivot.</summary>
    private const int MostTableauEntries = 1 << 22;

    private const long MostRowTerms = 1 << 22;

    /// <summary>A variable that is no less than the cost.</summary>
    public static Variable AddTotal(ProjectEncoding encoding, Problem problem)
    {
        ImmutableArray<Ladder> costs = [.. encoding.Jobs.Select(job => job.Modes.LadderOf([.. job.Job.Modes.Select(mode => mode.Cost)]))];
        var total = encoding.Variables.New(costs.Sum(cost => cost.Least), problem.MostObjective, schedule => schedule.CostIn(problem.Project));
        _ = new LinearBudget(encoding.Engine, costs, 0, 1, total);
        return total;
    }

    /// <summary>Posts the rows, which bring no variables. Returns the linear program, unless it is switched off or too large.</summary>
    public static CostRelaxation? AddRelaxation(ProjectEncoding encoding, Problem problem)
    {
        ImmutableArray<ImmutableArray<Term>> jobs = [.. encoding.Jobs.Select(job => job.Job.Modes.Select((mode, index) => new Term(job.Modes.Chosen[index], mode.Cost)).ToImmutableArray())];
        var modes = jobs.SelectMany(job => job).ToArray();
        var rows = ResourceRows(problem);
        if (rows.Count > 0)
            _ = new BooleanSums(encoding.Engine, [.. rows.Select(row => new BooleanSum([.. row.Terms.Select(term => modes[term.Mode] with { Weight = term.Weight })], row.Limit))], "energy_row");
        var mostLines = Math.Min((3 * jobs.Length) + 50, MostTableauEntries / Math.Max(1, modes.Length));
        return problem.Options.LinearProgram && problem.Project.IsMultiMode && mostLines > jobs.Length
            ? new CostRelaxation(encoding.Engine, jobs, [.. rows, .. BudgetRows(problem)], encoding.Objective, mostLines)
            : null;
    }

    private static List<ModeRow> ResourceRows(Problem problem)
    {
        var first = new int[problem.Network.Jobs + 1];
        for (var job = 0; job < problem.Network.Jobs; job++)
            first[job + 1] = first[job] + problem.Project.Jobs[job].Modes.Length;
        var (rows, terms) = (new List<ModeRow>(), 0L);
        for (var index = 0; index < problem.Project.Capacities.Length && terms < MostRowTerms; index++)
        {
            var resource = OptionalCumulative.Of(problem, index);
            foreach (var row in EnergyRows.Of(resource, problem.Options.Relaxation, problem.Deadline))
            {
                rows.Add(RowOf(row, item => first[resource.Tasks[item].Job] + resource.Tasks[item].Mode));
                terms += rows[^1].Terms.Length;
            }
        }
        problem.Meter.Charge(terms * 48);
        return rows;
    }

    private static IEnumerable<ModeRow> BudgetRows(Problem problem) =>
        problem.Project.Budgets.Select((limit, budget) =>
            RowOf(Knapsack.Scaled([.. problem.Project.Jobs.SelectMany(job => job.Modes).Select(mode => (Int128)mode.Consumptions[budget])], limit, EnergyRows.MostLimit), mode => mode));

    private static ModeRow RowOf(Knapsack row, Func<int, int> modeOf) =>
        new([.. row.Weights.Index().Where(item => item.Item > 0).Select(item => (modeOf(item.Index), item.Item))], row.Limit);
}
