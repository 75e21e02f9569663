"""The vector instructions that rate swaps, SLOTS at a time, in unsigned 16-bit numbers.

All arrays are C-contiguous. A "pair" is one such number twice in 32 bits, whose broadcast is a plain load.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from fga_deap.base.simd import intrinsic

SLOTS = 64
PAIR = 0x10001

_I16, _I32, _I64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_I16, SLOTS)


def _arrays(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    return [
        context.make_array(kind)(context, builder, value) if isinstance(kind, types.Array) else value
        for kind, value in zip(signature.args, args, strict=True)
    ]


def _row(builder: Any, matrix: Any, row: Any) -> Any:
    return builder.gep(builder.bitcast(matrix.data, _VECTOR.as_pointer()), [row])


def _splat(builder: Any, number: Any) -> Any:
    kind = ir.VectorType(number.type, 16 * SLOTS // number.type.width)
    first = builder.insert_element(ir.Constant(kind, ir.Undefined), number, _I32(0))
    lanes = ir.Constant(ir.VectorType(_I32, kind.count), None)
    return builder.bitcast(builder.shuffle_vector(first, first, lanes), _VECTOR)


def _call(builder: Any, name: str, result: Any, *vectors: Any) -> Any:
    declared = ir.FunctionType(result, [_VECTOR] * len(vectors))
    return builder.call(
        cgutils.get_or_insert_function(builder.module, declared, f"llvm.{name}.v{SLOTS}i16"), vectors
    )


@intrinsic
def shift_rows(_typing: Any, target: Any, source: Any, pairs: Any) -> Any:
    """`target[r] = source[r] + pairs[r]` for each of the pairs, saturating."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target, source, pairs = _arrays(context, builder, signature, args)
        with cgutils.for_range(builder, builder.extract_value(pairs.shape, 0)) as loop:
            shift = _splat(builder, builder.load(builder.gep(pairs.data, [loop.index])))
            row = builder.load(_row(builder, source, loop.index), align=1)
            builder.store(
                _call(builder, "uadd.sat", _VECTOR, row, shift), _row(builder, target, loop.index), align=1
            )

    return types.void(target, source, pairs), build


@intrinsic
def rate_swaps(_typing: Any, excess: Any, relief: Any, slot: Any, ratings: Any, least: Any) -> Any:
    """For s in (slot, slot + 1): `ratings[s]` sums `max(0, excess[r] - relief[s, r])` over the rows r.

    `relief` holds pairs, and `least[0, s]` becomes the least of those ratings.
    """

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        excess, relief, first, ratings, least = _arrays(context, builder, signature, args)
        rows = builder.extract_value(relief.shape, 1)
        slots = [builder.add(first, _I64(step)) for step in range(2)]
        totals = [cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None)) for _ in slots]
        with cgutils.for_range(builder, rows) as loop:
            row = builder.load(_row(builder, excess, loop.index), align=1)
            for slot, total in zip(slots, totals, strict=True):
                freed = builder.load(
                    builder.gep(relief.data, [builder.add(builder.mul(slot, rows), loop.index)])
                )
                over = _call(builder, "usub.sat", _VECTOR, row, _splat(builder, freed))
                builder.store(_call(builder, "uadd.sat", _VECTOR, builder.load(total), over), total)
        for slot, total in zip(slots, totals, strict=True):
            builder.store(builder.load(total), _row(builder, ratings, slot), align=1)
            lowest = _call(builder, "vector.reduce.umin", _I16, builder.load(total))
            builder.store(lowest, builder.gep(least.data, [slot]))

    return types.void(excess, relief, types.int64, ratings, least), build


@intrinsic
def lowest_slot(_typing: Any, matrix: Any, row: Any) -> Any:
    """Where a row has its least number."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        matrix, row = _arrays(context, builder, signature, args)
        numbers = builder.load(_row(builder, matrix, row), align=1)
        lowest = _splat(builder, _call(builder, "vector.reduce.umin", _I16, numbers))
        return builder.cttz(
            builder.bitcast(builder.icmp_unsigned("==", numbers, lowest), _I64), cgutils.false_bit
        )

    return types.int64(matrix, types.int64), build
