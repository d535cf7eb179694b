using System.Diagnostics;
using Stagger.SolverCore.Model;

namespace Stagger.SolverCore;

/// <summary>A run's clock. Every loop that can take long calls <see cref="Check"/>, which ends the run from wherever it is.</summary>
internal sealed class Deadline(double seconds, CancellationToken cancellation)
{
    private readonly long _start = Stopwatch.GetTimestamp();

    public double Elapsed => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    /// <summary>For a run within this one, which gets the time that is left.</summary>
    public SolveRequest Rest() => new() { TimeLimit = seconds - Elapsed, Cancellation = cancellation };

    /// <exception cref="LimitReachedException">Time is up, or the run was cancelled.</exception>
    public void Check()
    {
        if (cancellation.IsCancellationRequested)
            throw new LimitReachedException(Stop.Cancelled);
        if (Elapsed >= seconds)
            throw new LimitReachedException(Stop.Time);
    }
}

/// <summary>Unwinds a run to the solver's entry point, which answers with what is known so far.</summary>
internal sealed class LimitReachedException(Stop stop) : Exception($"The run stopped: {stop}.")
{
    public Stop Stop => stop;
}
