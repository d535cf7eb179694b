using Stagger.SolverCore.Model;
using Stagger.Tests.SolverCore.Formats;

namespace Stagger.Tests.SolverCore.Model;

public class ScheduleCheckerTests
{
    [Theory]
    [InlineData("rcp", new long[] { 0, 0, 2, 10 }, null, "at time 2 the jobs use at least 6 of resource 1, whose capacity is 5")]
    [InlineData("rcp", new long[] { 0, 0, 3, 9 }, null, "job 4 starts at 9, but its predecessor 3 ends at 10")]
    [InlineData("rcp", new long[] { -1, 0, 3, 10 }, null, "job 1 starts at -1")]
    [InlineData("rcp", new long[] { 0, 0, 3 }, null, "has 3 starts")]
    [InlineData("rcp", new long[] { 0, 0, long.MaxValue, 10 }, null, "job 3 starts at 9223372036854775807, so late")]
    [InlineData("sch", new long[] { 0, 0, 10, 17 }, null, "lag of -9 from job 3")]
    [InlineData("sch", new long[] { 0, 0, 1, 17 }, null, "lag of 2 from job 2")]
    [InlineData("mm", new long[] { 0, 0, 7 }, new[] { 0, 2, 0 }, "job 2 has no mode 3")]
    [InlineData("mm", new long[] { 0, 0, 3 }, new[] { 0, 1, 0 }, "predecessor 2 ends at 7")]
    public void Names_the_broken_constraint(string format, long[] starts, int[]? modes, string violation) =>
        Assert.Contains(violation, Check(Samples.Read($"a.{format}", Samples.Of(format)), starts, modes).Violation);

    [Fact]
    public void A_budget_counts_the_chosen_modes()
    {
        var project = Samples.Read("a.mm", Samples.Mm) with { Budgets = [4, 10] };
        Assert.Contains("consume 5 of nonrenewable resource 1", Check(project, [0, 0, 7], [0, 0, 0]).Violation);
        Assert.Equal(new Verdict(7, null), Check(project, [0, 0, 7], [0, 1, 0]));
    }

    [Fact]
    public void Demands_that_sum_past_64_bits_are_an_overload()
    {
        var job = new Job([new Mode(1L << 60, [long.MaxValue], [])]);
        var project = new Project([job, job], [long.MaxValue], []);
        Assert.NotNull(Check(project, [0, 1]).Violation);
        Assert.Equal(new Verdict(1L << 61, null), Check(project, [0, 1L << 60]));
    }

    [Fact]
    public void Agrees_with_adding_up_the_demands_at_every_time()
    {
        var random = new Random(1);
        var valid = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var jobs = Enumerable.Range(0, 5).Select(_ => (Start: random.NextInt64(6), Mode: new Mode(random.Next(4), [random.Next(5), random.Next(3)], []))).ToArray();
            var fits = Enumerable.Range(0, 10).All(time => Enumerable.Range(0, 2).All(resource =>
                jobs.Where(job => job.Start <= time && time < job.Start + job.Mode.Duration).Sum(job => job.Mode.Demands[resource]) <= 3));
            var verdict = Check(new Project([.. jobs.Select(job => new Job([job.Mode]))], [3, 3], []), [.. jobs.Select(job => job.Start)]);
            Assert.Equal((fits, jobs.Max(job => job.Start + job.Mode.Duration)), (verdict.Violation is null, verdict.Objective));
            valid += fits ? 1 : 0;
        }
        Assert.InRange(valid, 100, 1900);
    }

    private static Verdict Check(Project project, long[] starts, int[] modes = null) =>
        ScheduleChecker.Check(project, new Schedule([.. starts], [.. modes ?? new int[starts.Length]]));
}
