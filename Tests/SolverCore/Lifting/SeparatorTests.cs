using Stagger.Experiments.Generation;
using Stagger.SolverCore;
using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Lifting;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Propagators.Redundant;
using Stagger.Tests.SolverCore.Oracles;

namespace Stagger.Tests.SolverCore.Lifting;

public class SeparatorTests
{
    private const int Horizon = 6;

    [Theory]
    [InlineData("single-mode")]
    [InlineData("time-lags")]
    [InlineData("wide")]
    public void No_schedule_overloads_a_resource_that_it_or_the_cliques_give(string shape)
    {
        var (separated, cliques) = (0, 0);
        for (var seed = 0; seed < 300; seed++)
        {
            var project = TinyProjects.Make(Shape.Named(shape) with { Jobs = 5, LongestDuration = 2 }, seed);
            if (Solving.Presolved(project, new SolverOptions()) is not { Project.Capacities.IsEmpty: false } problem || problem.Network.CriticalPath > Horizon)
                continue;
            var encoding = new ProjectEncoding(problem, Horizon);
            if (!encoding.Engine.Propagate() || encoding.Engine.Trail.IsFixed(encoding.Makespan))
                continue;
            List<RedundantResource> found = [.. Cliques.Of(problem, encoding)];
            cliques += found.Count;
            encoding.Engine.Decide(encoding.Makespan.AtMost(Horizon - 1));
            var separator = new Separator(problem, encoding, new ConcurrentSets(problem), seed);
            found.AddRange(Enumerable.Range(0, 6).Select(_ => separator.Try()).OfType<RedundantResource>());
            separated += found.Count(resource => resource.Capacity > 1);
            foreach (var schedule in found.Count == 0 ? [] : Enumeration.AllWithin(problem.Project, Horizon))
                Assert.DoesNotContain(found, resource => Overloads(schedule, resource));
        }
        Assert.True(separated >= 20 && cliques >= 20, $"{separated} and {cliques}");
    }

    [Fact]
    public void On_tight_projects_it_infers_much_and_changes_no_optimum()
    {
        var inferences = 0L;
        for (var seed = 0; seed < 12; seed++)
        {
            var project = ProjectGenerator.Generate(new GeneratorOptions { Jobs = 22, ResourceFactor = 1, ResourceStrength = 0.2, NetworkComplexity = 1.3, TimeLags = seed % 4 == 0 }, seed);
            var plain = Solver.Solve(project, new SolverOptions { RedundantResources = false }, new SolveRequest());
            var answer = Solver.Solve(project, new SolverOptions { HeuristicShare = 0, BoundShare = 0 }, new SolveRequest(), (reduction, encoding) =>
                _ = new Audit(encoding, plain.Schedule is null ? [] : [reduction.Reduce(plain.Schedule)], checksRules: false));
            Solving.AssertProves(plain.Objective, project, answer, $"seed {seed}");
            inferences += answer.Counts.GetValueOrDefault("redundant_resource_inferences");
        }
        Assert.InRange(inferences, 1000, long.MaxValue);
    }

    private static bool Overloads(Schedule schedule, RedundantResource resource) =>
        Enumerable.Range(0, Horizon).Any(time =>
            resource.Claimants.Where(task => schedule.Starts[task.Job] <= time && time < schedule.Starts[task.Job] + task.Duration).Sum(task => task.Demand) > resource.Capacity);
}
