using System.Numerics;
using System.Runtime.InteropServices;
using Stagger.SolverCore.Engine;

namespace Stagger.SolverCore.Propagators;

/// <summary>
/// The dual simplex method on a dense tableau, for columns and row sums that all lie within [0, 1]. Any basis of such a program is dual
/// feasible, so after bounds have changed it goes on from where it was. Its answers are floating point, and prove nothing.
/// </summary>
/// <remarks>Variables are the columns and then the row sums. A row of the tableau gives a basic one in terms of the others; the last gives the cost.</remarks>
internal sealed class DualSimplex
{
    private const double Tolerance = 1e-7;
    private const int PivotsBetweenResets = 5000;

    private readonly LcgEngine _engine;
    private readonly (int Column, double Weight)[][] _rows;
    private readonly int _columns;
    private readonly double[] _tableau;
    private readonly double[] _values;
    private readonly double[] _outside;
    private readonly int[] _basic;
    private readonly int[] _nonbasic;
    private int _pivots = PivotsBetweenResets;

    /// <param name="engine">Counts its work and its memory.</param>
    /// <param name="rows">The constraints, and last the cost.</param>
    /// <param name="columns">How many there are.</param>
    public DualSimplex(LcgEngine engine, (int Column, double Weight)[][] rows, int columns)
    {
        (_engine, _rows, _columns) = (engine, rows, columns);
        _tableau = engine.Meter.Allocate<double>((long)rows.Length * columns);
        (_basic, _nonbasic, _outside) = (new int[rows.Length - 1], new int[columns], new double[columns]);
        (_values, Lower, Upper) = (new double[columns + _basic.Length], new double[columns + _basic.Length], new double[columns + _basic.Length]);
        Multipliers = new double[_basic.Length];
        Array.Fill(Upper, 1);
    }

    /// <summary>By variable.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    public ReadOnlySpan<double> Values => _values;

    /// <summary>For each row, the price of its upper bound; or, if there is no solution, its weight in a sum that shows it.</summary>
    public double[] Multipliers { get; }

    /// <summary>Returns false if it finds that there is no solution.</summary>
    public bool Solve()
    {
        if (_pivots >= PivotsBetweenResets)
            Reset();
        PlaceAtBounds();
        for (var left = 20 + (4 * _basic.Length); left > 0 && MostViolated() is var row and >= 0; left--)
        {
            var sign = _values[_basic[row]] > Upper[_basic[row]] ? 1 : -1;
            var column = Entering(row, sign);
            if (column < 0)
            {
                ReadMultipliers(row, sign);
                return false;
            }
            Pivot(row, column, sign > 0 ? Upper[_basic[row]] : Lower[_basic[row]]);
        }
        ReadMultipliers(_basic.Length, 1);
        return true;
    }

    private static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targets = MemoryMarshal.Cast<double, Vector<double>>(target);
        var sources = MemoryMarshal.Cast<double, Vector<double>>(source);
        for (var index = 0; index < targets.Length; index++)
            targets[index] += factor * sources[index];
        for (var index = targets.Length * Vector<double>.Count; index < target.Length; index++)
            target[index] += factor * source[index];
    }

    private Span<double> Row(int row) => _tableau.AsSpan(row * _columns, _columns);

    /// <summary>Starts afresh, so that rounding errors do not pile up.</summary>
    private void Reset()
    {
        _pivots = 0;
        Array.Clear(_tableau);
        for (var row = 0; row < _rows.Length; row++)
        {
            foreach (var (column, weight) in _rows[row])
                Row(row)[column] = weight;
        }
        for (var row = 0; row < _basic.Length; row++)
            _basic[row] = _columns + row;
        for (var column = 0; column < _columns; column++)
            _nonbasic[column] = column;
    }

    /// <summary>Puts each nonbasic variable at its cheaper bound, and works out the basic ones.</summary>
    private void PlaceAtBounds()
    {
        foreach (var variable in _basic)
            _values[variable] = 0;
        var work = _columns;
        for (var column = 0; column < _columns; column++)
        {
            var (variable, cost) = (_nonbasic[column], Row(_basic.Length)[column]);
            var isUp = cost < -Tolerance || (cost <= Tolerance && _outside[column] > 0);
            _outside[column] = _values[variable] = isUp ? Upper[variable] : Lower[variable];
            for (var row = 0; row < _basic.Length && _outside[column] > 0; row++, work++)
                _values[_basic[row]] += _tableau[(row * _columns) + column];
        }
        _engine.AddWork(work / 32);
    }

    private int MostViolated()
    {
        var (worst, most) = (-1, 10 * Tolerance);
        for (var row = 0; row < _basic.Length; row++)
        {
            var variable = _basic[row];
            if (Math.Max(Lower[variable] - _values[variable], _values[variable] - Upper[variable]) is var violation && violation > most)
                (worst, most) = (row, violation);
        }
        return worst;
    }

    /// <summary>Of the variables that can move the row back, the one that does so at the least cost, with a preference for large pivots.</summary>
    private int Entering(int row, int sign)
    {
        var (best, least) = (-1, double.PositiveInfinity);
        Span<double> weights = Row(row), costs = Row(_basic.Length);
        for (var column = 0; column < _columns; column++)
        {
            var effect = (_outside[column] > 0 ? sign : -sign) * weights[column];
            if (effect > 10 * Tolerance && Lower[_nonbasic[column]] < Upper[_nonbasic[column]] && (Math.Abs(costs[column]) + 1e-10) / effect is var ratio && ratio < least)
                (best, least) = (column, ratio);
        }
        return best;
    }

    private void Pivot(int row, int column, double bound)
    {
        var pivotRow = Row(row);
        var (pivot, work) = (pivotRow[column], 4 * _columns);
        var move = (bound - _values[_basic[row]]) / pivot;
        pivotRow[column] = -1;
        foreach (ref var weight in pivotRow)
            weight /= -pivot;
        for (var other = 0; other < _rows.Length; other++)
        {
            var factor = Row(other)[column];
            if (other == row || Math.Abs(factor) < 1e-12)
                continue;
            if (other < _basic.Length)
                _values[_basic[other]] += factor * move;
            Row(other)[column] = 0;
            AddMultiple(Row(other), factor, pivotRow);
            work += _columns / 4;
        }
        _values[_nonbasic[column]] += move;
        (_basic[row], _nonbasic[column]) = (_nonbasic[column], _basic[row]);
        _outside[column] = _values[_nonbasic[column]] = bound;
        _pivots++;
        _engine.AddWork(work / 32);
    }

    private void ReadMultipliers(int row, int sign)
    {
        Array.Clear(Multipliers);
        for (var column = 0; column < _columns; column++)
        {
            if (_nonbasic[column] >= _columns)
                Multipliers[_nonbasic[column] - _columns] = -sign * Row(row)[column];
        }
        if (row < _basic.Length && _basic[row] >= _columns)
            Multipliers[_basic[row] - _columns] = sign;
    }
}
