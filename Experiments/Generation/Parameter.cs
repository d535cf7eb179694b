using Stagger.SolverCore.Model;

namespace Stagger.Experiments.Generation;

/// <summary>Checks a generator's parameter, under the name of its flag.</summary>
internal static class Parameter
{
    public static void Require(string flag, double value, int least, int most)
    {
        if (!(value >= least && value <= most))
            throw new InputException($"{flag} is {value}, but it must be from {least} to {most}");
    }
}
