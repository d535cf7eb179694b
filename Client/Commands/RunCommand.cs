using System.CommandLine;
using Stagger.Experiments.Bounds;
using Stagger.Experiments.Campaigns;
using Stagger.Experiments.Portfolios;
using Stagger.Experiments.Results;
using Stagger.Silo;
using Stagger.Silo.Slots;
using Stagger.SolverCore.Model;

namespace Stagger.Client.Commands;

/// <summary><c>stagger run</c>: plans a campaign, and has a silo of its own or a cluster run what the folder lacks.</summary>
internal sealed class RunCommand
{
    private readonly CampaignFlags _campaign = new();
    private readonly Option<string> _out = new("--out") { HelpName = "DIR", Description = "The campaign's folder. Running again resumes it." };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Print the number of runs and the worst-case time, and stop." };
    private readonly Option<bool> _retryErrors = new("--retry-errors") { Description = "Run again what ended in an error." };
    private readonly Option<bool> _mixVersions = new("--mix-versions") { Description = "Add to a folder that holds runs by another version of the solver." };
    private readonly Option<long?> _slots = RunFlags.Slots();
    private readonly Option<long?> _metricsPort = RunFlags.WholeNumber("--metrics-port", "P", 1, ushort.MaxValue, "Serve Prometheus metrics at /metrics on this port.");
    private readonly Option<bool> _detach = new("--detach") { Description = "Leave the campaign to the cluster; 'stagger attach' collects it." };
    private readonly ClusterOptions _cluster = new();

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run a campaign of instances x settings x seeds, and record every run.") { run._out };
        run._campaign.AddTo(command);
        foreach (var option in new Option[] { run._dryRun, run._retryErrors, run._mixVersions, run._slots, run._metricsPort, run._detach })
            command.Add(option);
        run._cluster.AddTo(command);
        command.SetAction(run.Run);
        return command;
    }

    private async Task<int> Run(ParseResult parsed, CancellationToken interruption)
    {
        CheckFlags(parsed);
        var campaign = _campaign.Read(parsed);

        // A folder that is resumed needs only the engines of its remaining runs, and the silos are asked about those.
        if (!_cluster.IsGiven(parsed) && !(parsed.GetValue(_out) is { } folder && CampaignFolder.Exists(folder)))
            campaign.Engines.Check(campaign.Settings, interruption);
        var instances = _campaign.Instances(campaign, parsed, interruption);
        if (instances.IsEmpty)
        {
            Terminal.Say("The earlier campaign left no instance open, so there is nothing to run.");
            return ExitCode.Done;
        }
        var bounds = Inputs.Bounds(campaign, instances);
        var plan = campaign.Plan(instances, bounds);
        if (parsed.GetValue(_dryRun))
            return DryRun(parsed, campaign, plan);

        using var record = CampaignWriter.Open(parsed.GetValue(_out)!);
        var resumption = Resume(parsed, plan, record.Read());
        Terminal.Say(PlanText.Headline(campaign, resumption));
        try
        {
            return await Run(parsed, new Work(campaign, bounds, resumption, record), interruption);
        }
        catch (OperationCanceledException) when (interruption.IsCancellationRequested)
        {
            Terminal.Say("Interrupted while starting. Run the same command again to resume.");
            return ExitCode.Interrupted;
        }
    }

    private async Task<int> Run(ParseResult parsed, Work work, CancellationToken interruption)
    {
        var (record, remaining) = (work.Record, work.Resumption.Remaining);
        var onCluster = _cluster.IsGiven(parsed);
        if (remaining.Runs.IsEmpty && !(onCluster && record.Submission is not null))
        {
            work.RecordPlan();
            return CampaignCollector.Finish(record);
        }
        var submission = SubmissionOf(record, onCluster);
        var warmUp = onCluster ? Task.CompletedTask : Task.Run(RunFile.WarmUp, interruption);
        await using var runner = onCluster
            ? await _cluster.Connect(parsed, interruption)
            : await Runner.StartEmbedded((int?)parsed.GetValue(_slots), (int?)parsed.GetValue(_metricsPort), interruption, work.Campaign.Engines);
        await warmUp;
        await Submit(runner, work, submission, onCluster, interruption);
        if (!parsed.GetValue(_detach))
            return await CampaignCollector.Collect(runner, record, submission.Id, interruption);
        Console.Out.WriteLine(submission.Id);
        Terminal.Say($"The cluster has the campaign. {CampaignCollector.HowToAttach(record)}");
        return ExitCode.Done;
    }

    /// <summary>The id is on the disk before the cluster hears of it, so that no campaign runs there that the folder does not know.</summary>
    private static async Task Submit(Runner runner, Work work, Submission submission, bool onCluster, CancellationToken interruption)
    {
        // Refused runs must stay out of the folder's plan, or every report would miss them.
        if (!work.Resumption.Remaining.Runs.IsEmpty)
            await runner.Check(work.Resumption.Remaining, interruption);
        work.RecordPlan();
        var isNew = onCluster && work.Record.Submission is null;
        if (isNew)
            work.Record.OpenSubmission(submission);
        try
        {
            await runner.Submit(submission.Id, work.Resumption.Remaining, interruption);
        }
        catch (InputException) when (isNew)
        {
            work.Record.CloseSubmission();
            throw;
        }
    }

    /// <summary>A folder has one campaign on a cluster at a time, which a later command takes up and adds to.</summary>
    private static Submission SubmissionOf(CampaignWriter record, bool onCluster)
    {
        if (record.Submission is { } open && onCluster)
            return open;
        if (record.Submission is not null)
            Terminal.Warn($"{record.Folder} has runs under way on a cluster; those that are also done here are recorded once");
        return new Submission(Guid.NewGuid().ToString("N")[..12]);
    }

    private int DryRun(ParseResult parsed, Campaign campaign, Plan plan)
    {
        var folder = parsed.GetValue(_out);
        if (folder is not null)
            FolderLock.RefuseForeign(folder);
        var resumption = Resume(parsed, plan, folder is not null && CampaignFolder.Exists(folder) ? CampaignFolder.Read(folder) : StoredCampaign.Empty);
        var slots = (int?)parsed.GetValue(_slots) ?? (_cluster.IsGiven(parsed) ? null : PhysicalCores.Count());
        if (slots is { } known)
        {
            foreach (var setting in resumption.Remaining.Runs.Select(run => run.Setting).Distinct())
                Portfolio.RequireSlots(setting, known);
        }
        Console.Out.WriteLine(Terminal.Printable(PlanText.InFull(campaign, resumption, slots ?? 1)));
        return ExitCode.Done;
    }

    private Resumption Resume(ParseResult parsed, Plan plan, StoredCampaign stored)
    {
        var resumption = Resumption.Of(plan, stored, parsed.GetValue(_out) ?? "", parsed.GetValue(_retryErrors), parsed.GetValue(_mixVersions));
        var warnings = new Warnings(Terminal.Warn);
        foreach (var warning in resumption.Warnings)
            warnings.Add(warning);
        return resumption;
    }

    private void CheckFlags(ParseResult parsed)
    {
        if (parsed.GetValue(_dryRun))
            return;
        if (parsed.GetValue(_out) is null)
            throw new InputException("--out DIR is needed, to say where the results go ('stagger run --help' shows the usage)");
        if (parsed.GetValue(_detach) && !_cluster.IsGiven(parsed))
            throw new InputException("--detach needs --cluster: without one, the runs end with this command");
        if (_cluster.IsGiven(parsed) && (parsed.GetValue(_slots) ?? parsed.GetValue(_metricsPort)) is not null)
            throw new InputException("on a cluster the silos have the slots and serve the metrics; give --slots and --metrics-port to 'stagger silo'");
    }

    private sealed record Work(Campaign Campaign, KnownBounds Bounds, Resumption Resumption, CampaignWriter Record)
    {
        public void RecordPlan() => Record.Add(Resumption, Bounds, Campaign.Sources.Select(source => Path.Combine(source.Folder, source.Path)), Campaign.Engines);
    }
}
