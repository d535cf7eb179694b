using Stagger.SolverCore.Engine;
using Stagger.SolverCore.Formulations;
using Stagger.SolverCore.Lifting;
using Stagger.SolverCore.Model;
using Stagger.SolverCore.Presolve;

namespace Stagger.SolverCore.Search;

/// <summary>The engine's part of a run: episodes between restarts, each of which searches either below the incumbent or just above the bound.</summary>
internal sealed class EngineSearch
{
    private const int RestartUnit = 100;
    private const int ProofRestartUnit = 400;
    private const int ConflictsWithoutRestart = 1000;
    private const int WorkBetweenInterludes = 3_000_000;

    private readonly Problem _problem;
    private readonly Progress _progress;
    private readonly Exchange? _exchange;
    private readonly Pace _pace;
    private readonly TreeSearch _tree;
    private readonly Lifter _lifter;
    private readonly Aim _aim;
    private readonly Ascent? _ascent;
    private long? _target;
    private long _episodes;
    private Action? _interlude;
    private long _interludeDue;

    public EngineSearch(Problem problem, ProjectEncoding encoding, Progress progress, Exchange? exchange, Pace pace, long seed)
    {
        (_problem, Encoding, _progress, _exchange, _pace) = (problem, encoding, progress, exchange, pace);
        _tree = new TreeSearch(encoding, problem, seed) { OnLearned = NoteConflict };
        _lifter = new Lifter(problem, encoding, progress.RaiseBound, seed);
        Engine.Heartbeat += Pause;
        _aim = new Aim(pace, progress);
        _ascent = problem.Options.Destructive ? new Ascent(progress, problem.HasCoarseObjective) : null;
    }

    public ProjectEncoding Encoding { get; }

    public LcgEngine Engine => Encoding.Engine;

    public long Nodes => _tree.Nodes;

    /// <summary>Passes both bounds between the progress and the engine. Returns whether there is still a gap.</summary>
    public bool Synchronise()
    {
        _problem.Deadline.Check();
        Engine.AddClause([Encoding.Objective.AtMost(_progress.Ceiling)]);
        Engine.AddClause([Encoding.Objective.AtLeast(_progress.Bound)]);
        _progress.RaiseBound(Engine.Propagate() ? Engine.Trail.Min(Encoding.Objective) : long.MaxValue);
        return !_progress.IsSettled;
    }

    /// <summary>Runs one episode of at most this many conflicts, and returns the better schedule that ended it, if one did.</summary>
    /// <param name="guide">The schedule whose side decisions take.</param>
    /// <param name="mostConflicts">A limit besides that of the restarts.</param>
    /// <param name="mostNodes">What the run has left of its limit on choice points.</param>
    /// <param name="interlude">Called every so often within a long episode, which ends early if the incumbent improves meanwhile.</param>
    public Schedule? RunEpisode(Schedule? guide, long mostConflicts, long? mostNodes, Action interlude)
    {
        (_interlude, _interludeDue) = (interlude, Engine.Work + WorkBetweenInterludes);
        _tree.NodeLimit = _tree.Nodes + mostNodes;
        if (guide is not null)
            _tree.Follow(guide);
        var before = Engine.Conflicts;
        _target = _ascent?.Next() ?? _aim.Next(before);
        var assumption = _target is { } most ? Encoding.Objective.AtMost(most) : Literal.True;
        _tree.SeeksFailure = _progress.Best is not null && _pace.IsForProof(_episodes);
        var allowance = _problem.Options.Restarts ? (_tree.SeeksFailure ? ProofRestartUnit : RestartUnit) * Luby(++_episodes) : ConflictsWithoutRestart;
        var schedule = _tree.Run(Math.Min(mostConflicts, allowance), assumption);
        _interlude = null;
        if (_target is not null)
            _aim.Record(Engine.Conflicts - before, isRefuted: Engine.Trail.IsFalse(assumption));
        if (schedule is null && !Engine.IsRefuted)
            _lifter.Review(_progress.Bound);
        return schedule;
    }

    /// <summary>1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman 1993), from index 1.</summary>
    private static long Luby(long index) => long.IsPow2(index + 1) ? (index + 1) / 2 : Luby(index - (1L << (int)long.Log2(index)) + 1);

    private void Pause()
    {
        if (_interlude is null || Engine.Work < _interludeDue)
            return;
        var before = _progress.BestObjective;
        _interludeDue = Engine.Work + WorkBetweenInterludes;
        _interlude();
        _tree.IsInterrupted |= _progress.BestObjective < before;
    }

    private void NoteConflict()
    {
        if (_target is null)
            _pace.NoteGlue(Engine.LastGlue);
        _exchange?.Offer(Engine);
        _lifter.Sample();
    }
}
