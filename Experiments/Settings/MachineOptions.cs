using Stagger.SolverCore.Propagators.Unary;

namespace Stagger.Experiments.Settings;

/// <summary>The options of Vilím's thesis: one for each rule.</summary>
internal static class MachineOptions
{
    public static Option[] All() =>
    [
        Unary("unary-overload-check", UnaryRules.OverloadCheck, "On a machine, fail where jobs cannot all end by their latest deadline, and rule out a mode that would make it so (Vilim, sections 2.5.3 and 3.4)."),
        Unary("detectable-precedences", UnaryRules.DetectablePrecedences, "On a machine, start a job after all those that must start before it can end (sections 2.5.4 and 3.5)."),
        Unary("not-first-not-last", UnaryRules.NotFirstNotLast, "On a machine, move a job that cannot be the first or the last of a set (sections 2.5.5 and 3.6)."),
        Unary("unary-edge-finding", UnaryRules.EdgeFinding, "On a machine, move a job that must be the first or the last of a set (section 2.5.7)."),
        Unary("precedence-graph", UnaryRules.PrecedenceGraph, "On a machine, start a job after all its predecessors: given, decided or detectable (section 2.5.1)."),
        Unary("optional-edge-finding", UnaryRules.OptionalEdgeFinding, "Let unary-edge-finding also move modes that are not yet chosen."),
        Unary("conditional-bounds", UnaryRules.ConditionalBounds, "Keep what these rules find for a mode that is not yet chosen, in bounds of its own (section 3.3)."),
        Option.Choice("fixpoint-order", "Which rules of a machine run first: as in Algorithms 2.1 and 4.6, or the other way round.",
            c => c.Solver.FixpointOrder, (c, v) => c with { Solver = c.Solver with { FixpointOrder = v } }),
    ];

    private static Option Unary(string key, UnaryRules rule, string description) =>
        Option.Flag(key, description, c => c.Solver.Unary.HasFlag(rule),
            (c, isOn) => c with { Solver = c.Solver with { Unary = isOn ? c.Solver.Unary | rule : c.Solver.Unary & ~rule } });
}
