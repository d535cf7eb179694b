using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;
using Stagger.SolverCore.Search;

namespace Stagger.SolverCore.Heuristics;

/// <summary>
/// List scheduling for projects with batch machines: each job in turn joins or opens the earliest batch that it can. The first list has the most
/// urgent jobs first. Then one job at a time moves in the list, and stays there unless deadlines are missed by more or the schedule gets longer.
/// </summary>
internal sealed class BatchListSearch : Heuristic
{
    private const int Reach = 24;

    private readonly Problem _problem;
    private readonly Progress _progress;
    private readonly SeededRandom _random;
    private readonly ModeTable _table;
    private readonly SegmentProfile _profile;
    private readonly BatchSequence[] _sequences;
    private readonly (BatchSequence Sequence, BatchJob Job)[][] _uses;
    private readonly int[] _list;
    private readonly int[] _modes;
    private readonly long[] _starts;
    private (long Lateness, long Makespan) _current;
    private long _work;

    private BatchListSearch(Problem problem, Progress progress, long seed)
    {
        var project = problem.Project;
        (_problem, _progress, _random, _table) = (problem, progress, new(seed), new(project));
        _profile = new(_table, project.Capacities, problem.Meter);
        _sequences = [.. project.BatchMachines.Select(machine => new BatchSequence(machine, problem.Meter))];
        var uses = project.BatchMachines.SelectMany((machine, index) => machine.Jobs.Select(job => (Sequence: _sequences[index], Job: job))).ToLookup(use => use.Job.Job);
        _uses = [.. project.Jobs.Select((_, job) => uses[job].ToArray())];
        _modes = [.. project.Jobs.Select(job => job.Modes.Index().MinBy(mode => (problem.MinimisesCost ? mode.Item.Cost : 0, mode.Item.Duration)).Index)];
        (_list, _starts) = (new int[_modes.Length], new long[_modes.Length]);
    }

    /// <summary>Null without batch machines, and with lags or budgets, which a list cannot keep.</summary>
    public static BatchListSearch? Of(Problem problem, Progress progress, long seed) =>
        problem.Project is { BatchMachines.IsEmpty: false, Jobs.IsEmpty: false, Lags.IsEmpty: true, Budgets.IsEmpty: true } project
        && project.BatchMachines.All(machine => machine.Jobs.All(job => job.Size <= machine.Capacity)) ? new(problem, progress, seed) : null;

    public override void Start()
    {
        var network = _problem.Network;
        var latest = new long[_list.Length];
        foreach (var job in network.Order.Reverse())
        {
            latest[job] = Math.Min(network.Horizon, _problem.Project.WindowOf(job).Deadline ?? long.MaxValue) - network.Durations[job];
            foreach (var (successor, length) in network.Successors[job])
                latest[job] = Math.Min(latest[job], latest[successor] - length);
        }
        Restart(network.Order.OrderBy(job => latest[job]));
    }

    public override void RunUntil(long work)
    {
        while (_work < work && !_progress.IsSettled)
            Move();
    }

    /// <summary>A batch starts when its last job is ready, so that job opens it.</summary>
    public override void Adopt(Schedule schedule)
    {
        schedule.Modes.CopyTo(_modes);
        long Ready(int job) => _problem.Project.Precedences.IsEmpty ? _problem.Project.WindowOf(job).Release : 0;
        Restart(_problem.Network.Order.OrderBy(job => (schedule.Starts[job], -Ready(job))));
    }

    private void Restart(IEnumerable<int> list)
    {
        foreach (var (place, job) in list.Index())
            _list[place] = job;
        _current = Build();
    }

    private void Move()
    {
        _work++;
        var from = _random.Next(_list.Length);
        var (step, to) = (_random.Chance(0.5) ? 1 : -1, from);
        for (var left = 1 + _random.Next(Reach); left > 0 && (uint)(to + step) < _list.Length && !AreLinked(_list[from], _list[to + step]); left--)
            to += step;
        if (to == from)
            return;
        Shift(from, to);
        var result = Build();
        if (result.CompareTo(_current) <= 0)
            _current = result;
        else
            Shift(to, from);
    }

    private bool AreLinked(int job, int other)
    {
        static bool Has(ReadOnlySpan<Link> links, int job)
        {
            foreach (var link in links)
            {
                if (link.Job == job)
                    return true;
            }
            return false;
        }
        return Has(_problem.Network.Successors[job], other) || Has(_problem.Network.Predecessors[job], other);
    }

    private void Shift(int from, int to)
    {
        for (var step = Math.Sign(to - from); from != to; from += step)
            (_list[from], _list[from + step]) = (_list[from + step], _list[from]);
    }

    private (long Lateness, long Makespan) Build()
    {
        _profile.Clear();
        foreach (var sequence in _sequences)
        {
            _work += sequence.Steps / 16;
            sequence.Clear();
        }
        var (lateness, makespan) = (0L, 0L);
        foreach (var job in _list)
        {
            if (++_work % 256 == 0)
                _problem.Deadline.Check();
            var end = Place(job) + Duration(job);
            lateness += Math.Max(0, end - (_problem.Project.WindowOf(job).Deadline ?? end));
            makespan = Math.Max(makespan, end);
        }
        if (lateness == 0 && (_problem.MinimisesCost ? _progress.Best is null : makespan < _progress.BestObjective))
            _progress.Offer(new Schedule([.. _starts], [.. _modes]));
        return (lateness, makespan);
    }

    private long Duration(int job) => _table.Durations[_table.First[job] + _modes[job]];

    private long Place(int job)
    {
        var (mode, duration, start) = (_table.First[job] + _modes[job], Duration(job), _problem.Project.WindowOf(job).Release);
        foreach (var link in _problem.Network.Predecessors[job])
            start = Math.Max(start, _starts[link.Job] + Duration(link.Job));
        var needsAgreement = _uses[job].Length > 1 || !_problem.Project.Capacities.IsEmpty;
        for (var tried = -1L; tried != start;)
        {
            (tried, start) = (start, _profile.EarliestFit(mode, start));
            foreach (var (sequence, member) in _uses[job])
                start = sequence.EarliestFit(member, duration, start);
            if (!needsAgreement)
                break;
        }
        _profile.Add(mode, start);
        foreach (var (sequence, member) in _uses[job])
            sequence.Add(member, duration, start);
        return _starts[job] = start;
    }
}
