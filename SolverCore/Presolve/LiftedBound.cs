namespace Stagger.SolverCore.Presolve;

/// <summary>
/// The preemptive bound of Mingozzi, Maniezzo, Ricciardelli and Bianco 1998: the least time in which sets of jobs that can
/// run together cover all durations. The simplex method generates the sets as columns, in turns. Its dual values are the demands
/// of a redundant resource, whose capacity the heaviest set gives exactly; so rounding can weaken the bound but never falsify it.
/// </summary>
internal sealed class LiftedBound
{
    private const int MostJobs = 130;
    private const int MostResources = 32;
    private const int MostPivotsPerJob = 30;
    private const long Unit = 1 << 20;
    private const double Tolerance = 1e-9;

    private readonly Problem _problem;
    private readonly int _jobs;
    private readonly Lazy<ConcurrentSets> _sets;
    private readonly double[] _lengths;
    private double[][]? _inverse;
    private int _pivots;
    private long _bound;
    private bool _hasEnded;

    private LiftedBound(Problem problem)
    {
        (_problem, _jobs) = (problem, problem.Network.Jobs);
        _sets = new(() => new ConcurrentSets(problem));
        _lengths = [.. problem.Network.Durations.Select(duration => (double)duration)];
    }

    public long Work => _sets.Value.Work + ((long)_pivots * _jobs * _jobs);

    /// <summary>Each job's share of the redundant resource that gave the best bound so far.</summary>
    public double[]? Shares { get; private set; }

    /// <summary>Null for a project too large for it.</summary>
    public static LiftedBound? For(Problem problem) => problem.Network.Jobs > MostJobs || problem.Project.Capacities.Length is 0 or > MostResources ? null : new(problem);

    /// <summary>Goes on until it has done this much work in all, and returns the best bound so far. It gives up once it cannot beat the known one.</summary>
    public long RunUntil(long work, long known)
    {
        _bound = Math.Max(_bound, known);
        // The first basis runs each job alone.
        _inverse ??= [.. Enumerable.Range(0, _jobs).Select(row => Enumerable.Range(0, _jobs).Select(job => job == row ? 1.0 : 0).ToArray())];
        while (!_hasEnded && Work < work)
        {
            _problem.Deadline.Check();
            var demands = Duals(_inverse);
            var (set, weight, isHeaviest) = _sets.Value.Heaviest(demands, enough: Unit + (Unit / 8));
            if (isHeaviest && weight > 0)
                Certify(demands, weight);
            _hasEnded = weight <= Unit + _jobs || _lengths.Sum() < _bound + Tolerance || ++_pivots > MostPivotsPerJob * _jobs || !Pivot(_inverse, set);
        }
        return _bound;
    }

    private long[] Duals(double[][] inverse)
    {
        var sums = new double[_jobs];
        foreach (var row in inverse)
        {
            for (var job = 0; job < sums.Length; job++)
                sums[job] += row[job];
        }
        return [.. sums.Select((sum, job) => _problem.Network.Durations[job] > 0 ? (long)Math.Round(Math.Clamp(sum, 0, _jobs) * Unit) : 0)];
    }

    private void Certify(long[] demands, long capacity)
    {
        Int128[] energies = [.. demands.Select((demand, job) => (Int128)demand * _problem.Network.Durations[job])];
        if (EnergyBound.Of(_problem.Project, _problem.Network, energies, capacity) is var bound && bound > _bound)
            (_bound, Shares) = (bound, Array.ConvertAll(demands, demand => (double)demand / capacity));
    }

    /// <summary>Takes a set into the basis. Returns false if no row can leave.</summary>
    private bool Pivot(double[][] inverse, int[] set)
    {
        var column = inverse.Select(row => set.Sum(job => row[job])).ToArray();
        var leaving = Enumerable.Range(0, _jobs).Where(row => column[row] > 1e-6).DefaultIfEmpty(-1)
            .MinBy(row => row < 0 ? 0 : (_lengths[row] + Tolerance) / column[row]);
        if (leaving < 0)
            return false;
        var pivotRow = inverse[leaving];
        _lengths[leaving] /= column[leaving];
        for (var job = 0; job < _jobs; job++)
            pivotRow[job] /= column[leaving];
        for (var row = 0; row < _jobs; row++)
        {
            if (row == leaving || column[row] == 0)
                continue;
            var (target, factor) = (inverse[row], column[row]);
            _lengths[row] = Math.Max(0, _lengths[row] - (factor * _lengths[leaving]));
            for (var job = 0; job < target.Length; job++)
                target[job] -= factor * pivotRow[job];
        }
        return true;
    }
}
