using Stagger.Experiments.Campaigns;
using Stagger.Experiments.Engines;
using Stagger.Experiments.Portfolios;
using Stagger.Experiments.Settings;
using Stagger.Silo.Campaigns;
using Stagger.Silo.Portfolios;
using Stagger.Silo.Storage;
using Stagger.SolverCore.Model;
using static Stagger.Tests.Silo.InProcessCluster;

namespace Stagger.Tests.Silo;

/// <summary>When a silo joins, a grain can be active twice for a moment, and Orleans may keep either activation.</summary>
public class ReplacedGrainTests
{
    [Fact]
    public async Task The_roster_lists_and_removes_a_campaign_that_another_activation_added()
    {
        await using var cluster = new InProcessCluster();
        await cluster.Add(new Engines(Steady).Silo("a", 1, attempt => attempt.Proof()));
        var roster = cluster.Service<IGrainFactory>().GetGrain<IRosterGrain>(0);
        Assert.Empty(await roster.Campaigns());

        await cluster.Service<Store>().Write(Keys.Roster, new StoredRoster(["gone"]), tag: null);

        await Until(() => cluster.Storage.Reads.Contains(Keys.Ledger("gone")) && cluster.Storage.Count == 0);
        Assert.Empty(await roster.Campaigns());
    }

    [Fact]
    public async Task A_new_portfolio_grain_does_not_wait_for_a_member_that_has_ended()
    {
        await using var cluster = new InProcessCluster();
        await cluster.Add(new Engines(Steady).Silo("a", 1, attempt => attempt.Proof()));
        var run = PlanOf(1, setting: Setting.Named("cooperative")).Runs[0];
        var portfolio = cluster.Service<IGrainFactory>().GetGrain<IPortfolioGrain>("portfolio");
        var second = new Presence(new Seat("portfolio", Member: 1, Members: 2, Guid.NewGuid(), GangSize: 2), "second", Stage.Poised, new Standing());
        Assert.False((await portfolio.Join(second)).Go);
        await portfolio.Advance(run, new MemberRows([Execution.Row(Portfolio.Member(run, 0), project: null, new Answer(Status.Error, Stop.Crash)) with { Member = 0 }]));

        await cluster.Replace<IPortfolioGrain>("portfolio");

        Assert.True((await portfolio.Join(second)).Go);
    }
}
