using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Heuristics;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Search;

/// <summary>
/// Heinz's fix-and-propagate heuristic (2018, §5.5.2). A job's modes are a clique, of which it takes the cheapest that propagation
/// does not refute. A short search then schedules the jobs in those modes. It runs once, before the search.
/// </summary>
internal sealed class CliqueHeuristic(Problem problem, Progress progress) : Heuristic(problem, progress)
{
    private const int MostConflicts = 500;

    public static CliqueHeuristic? Of(Problem problem, Progress progress) => problem.MinimisesCost && problem.Options.CliqueHeuristic ? new(problem, progress) : null;

    public override void Start()
    {
        if (FixModes() is not { } modes)
            return;
        var fixedProject = Problem.Project with { Jobs = [.. Problem.Project.Jobs.Select((job, index) => new Job([job.Modes[modes[index]]]))] };
        if (Problem.SolveWithin(fixedProject, new SolverOptions { ConflictLimit = MostConflicts }).Schedule is { } schedule)
            Progress.Offer(schedule with { Modes = [.. modes] });
    }

    public override void RunUntil(long work)
    {
        // There is only the one dive.
    }

    public override void Adopt(Schedule schedule)
    {
        // The dive is over before any other schedule is known.
    }

    private int[]? FixModes()
    {
        var encoding = new ProjectEncoding(Problem with { Meter = Problem.Meter.Remainder() }, Progress.Horizon);
        var (engine, modes) = (encoding.Engine, new int[encoding.Jobs.Length]);
        foreach (var (index, job) in encoding.Jobs.Index())
        {
            modes[index] = Enumerable.Range(0, job.Job.Modes.Length).OrderBy(mode => job.Job.Modes[mode].Cost).FirstOrDefault(Holds, -1);
            if (modes[index] < 0)
                return null;

            bool Holds(int mode)
            {
                if (!engine.Propagate() || engine.Trail.IsFalse(job.Modes.Chosen[mode]))
                    return false;
                if (engine.Trail.IsTrue(job.Modes.Chosen[mode]))
                    return true;
                engine.Decide(job.Modes.Chosen[mode]);
                if (engine.Propagate())
                    return true;
                engine.Abandon(engine.Trail.Level - 1);
                return false;
            }
        }
        return modes;
    }
}
