"""Vector instructions for the innermost loops, written as portable LLVM.

Rows here are tens of numbers long. At that length the set-up of an auto-vectorised loop costs more than
its work. All arrays must be C-contiguous, and the caller keeps every block inside its array.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

BLOCK = 64  # genes in one mask
LANES = 16  # rows for `fits` and the sums of integers are padded to a multiple of this
REAL_LANES = 8  # the same for `subtract_multiple`

_I64 = ir.IntType(64)

# Numba's own annotation counts the typing context, which callers do not pass.
intrinsic: Callable[..., Callable[..., Any]] = extending.intrinsic


def padded(rows: np.ndarray, dtype: Any) -> np.ndarray:
    """Copy `rows` with the last axis filled with zeros up to a multiple of LANES."""
    width = -(-rows.shape[-1] // LANES) * LANES
    result = np.zeros((*rows.shape[:-1], width), dtype)
    result[..., : rows.shape[-1]] = rows
    return result


class Row:
    """Vector loads and stores on a one-dimensional array, or on one row of a matrix."""

    def __init__(self, context: Any, builder: Any, kind: Any, value: Any, lanes: int, row: Any = None):
        if kind.layout != "C":
            raise TypeError("vector instructions need C-contiguous arrays")
        array = context.make_array(kind)(context, builder, value)
        self.builder, self.lanes = builder, lanes
        self.width = builder.extract_value(array.shape, kind.ndim - 1)
        self.data = array.data if row is None else builder.gep(array.data, [builder.mul(row, self.width)])
        self.vector = ir.VectorType(context.get_data_type(kind.dtype), lanes)

    def _pointer(self, start: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(self.data, [start]), self.vector.as_pointer())

    def load(self, start: Any) -> Any:
        return self.builder.load(self._pointer(start), align=1)

    def store(self, start: Any, value: Any) -> None:
        self.builder.store(value, self._pointer(start), align=1)

    def each_block(self, body: Callable[[Any], None]) -> None:
        with cgutils.for_range(self.builder, self.builder.udiv(self.width, _I64(self.lanes))) as loop:
            body(self.builder.mul(loop.index, _I64(self.lanes)))


@intrinsic
def popcount(_typing: Any, word: Any) -> Any:
    """How many bits of a word are set."""
    return types.int64(types.uint64), lambda _context, builder, _signature, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_typing: Any, word: Any) -> Any:
    """The position of the lowest set bit."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.false_bit)

    return types.int64(types.uint64), build


@intrinsic
def word_at(_typing: Any, octets: Any, row: Any, start: Any) -> Any:
    """Eight bytes of a row as one word."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.bitcast(Row(context, builder, octets, args[0], 8, args[1]).load(args[2]), _I64)

    return types.uint64(octets, types.int64, types.int64), build


@intrinsic
def differing(_typing: Any, left: Any, left_row: Any, right: Any, right_row: Any, start: Any) -> Any:
    """A mask of where two rows differ, over the BLOCK genes from `start`."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        first = Row(context, builder, left, args[0], BLOCK, args[1]).load(args[4])
        second = Row(context, builder, right, args[2], BLOCK, args[3]).load(args[4])
        compare = builder.fcmp_unordered if isinstance(left.dtype, types.Float) else builder.icmp_signed
        return builder.bitcast(compare("!=", first, second), _I64)

    return types.uint64(left, types.int64, right, types.int64, types.int64), build


@intrinsic
def exchange(_typing: Any, genes: Any, row: Any, start: Any, mask: Any) -> Any:
    """Swap the masked genes of the BLOCK from `start` between a row and the next."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        upper = Row(context, builder, genes, args[0], BLOCK, args[1])
        lower = Row(context, builder, genes, args[0], BLOCK, builder.add(args[1], _I64(1)))
        chosen = builder.bitcast(args[3], ir.VectorType(ir.IntType(1), BLOCK))
        first, second = upper.load(args[2]), lower.load(args[2])
        upper.store(args[2], builder.select(chosen, second, first))
        lower.store(args[2], builder.select(chosen, first, second))

    return types.void(genes, types.int64, types.int64, types.uint64), build


@intrinsic
def fits(_typing: Any, weights: Any, item: Any, room: Any) -> Any:
    """Whether `weights[item] <= room` everywhere."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        needed = Row(context, builder, weights, args[0], LANES, args[1])
        left = Row(context, builder, room, args[2], LANES)
        mask = ir.IntType(LANES)

        def exceeds(start: Any) -> Any:
            return builder.bitcast(builder.icmp_signed(">", needed.load(start), left.load(start)), mask)

        over = cgutils.alloca_once_value(builder, exceeds(_I64(0)))
        with cgutils.for_range_slice(builder, _I64(LANES), left.width, _I64(LANES)) as (start, _):
            builder.store(builder.or_(builder.load(over), exceeds(start)), over)
        return builder.icmp_unsigned("==", builder.load(over), mask(0))

    return types.boolean(weights, types.int64, room), build


def _combine_rows(operation: str, total: Any, rows: Any) -> Any:
    def build(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        target = Row(context, builder, total, args[0], LANES)
        source = Row(context, builder, rows, args[1], LANES, args[2])
        combine = getattr(builder, operation)
        target.each_block(lambda start: target.store(start, combine(target.load(start), source.load(start))))

    return types.void(total, rows, types.int64), build


@intrinsic
def add_row(_typing: Any, total: Any, rows: Any, row: Any) -> Any:
    """`total += rows[row]`, for integers."""
    return _combine_rows("add", total, rows)


@intrinsic
def subtract_row(_typing: Any, total: Any, rows: Any, row: Any) -> Any:
    """`total -= rows[row]`, for integers."""
    return _combine_rows("sub", total, rows)


@intrinsic
def trade_rows(_typing: Any, totals: Any, target: Any, source: Any, rows: Any, gained: Any, lost: Any) -> Any:
    """`totals[target] = totals[source] + rows[gained] - rows[lost]`, for integers, which wrap around."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        result, start = (Row(context, builder, totals, args[0], LANES, args[i]) for i in (1, 2))
        more, less = (Row(context, builder, rows, args[3], LANES, args[i]) for i in (4, 5))
        result.each_block(
            lambda at: result.store(
                at, builder.sub(builder.add(start.load(at), more.load(at)), less.load(at))
            )
        )

    return types.void(totals, types.int64, types.int64, rows, types.int64, types.int64), build


@intrinsic
def subtract_multiple(_typing: Any, rows: Any, target: Any, source: Any, factor: Any, other: Any) -> Any:
    """`rows[target] = rows[source] - factor * rows[other]`, for doubles."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        result, first, second = (Row(context, builder, rows, args[0], REAL_LANES, args[i]) for i in (1, 2, 4))
        factors = ir.Constant(result.vector, ir.Undefined)
        for lane in range(REAL_LANES):
            factors = builder.insert_element(factors, args[3], _I64(lane))

        def body(start: Any) -> None:
            product = builder.fmul(factors, second.load(start))
            result.store(start, builder.fsub(first.load(start), product))

        result.each_block(body)

    return types.void(rows, types.int64, types.int64, types.float64, types.int64), build
