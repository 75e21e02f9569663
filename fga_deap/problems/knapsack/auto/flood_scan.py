"""The vector instructions of a flood, which rate all swaps among GENES genes in 16-bit numbers.

Swapping gene a out and b in changes the energy by `fields[node, b] - fields[node, a] - pairs[a, b]`. Both
matrices are GENES wide. A set of genes is two words, of 64 bits and of 32.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from fga_deap.base.simd import Row, intrinsic

GENES = 96

_LANES = 32
_I16, _I32, _I64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_I16, _LANES)
_STARTS = [_I64(start) for start in range(0, GENES, _LANES)]
_SET = types.UniTuple(types.uint64, 2)


def _splat(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), number, _I32(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_I32, _LANES), None))


def _exceeding(context: Any, builder: Any, blocks: list[Any], floors: list[Any]) -> Any:
    low, middle, high = (
        builder.zext(builder.bitcast(builder.icmp_signed(">", block, floor), _I32), _I64)
        for block, floor in zip(blocks, floors, strict=True)
    )
    return context.make_tuple(builder, _SET, [builder.or_(low, builder.shl(middle, _I64(32))), high])


@intrinsic
def entrants(_typing: Any, pairs: Any, fields: Any, node: Any, present: Any, rise: Any) -> Any:
    """The genes that can replace one of those `present` for less than `rise`; it may name present ones."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        field = Row(context, builder, fields, args[1], _LANES, args[2])
        reliefs = [cgutils.alloca_once_value(builder, _splat(builder, _I16(-(2**15)))) for _ in _STARTS]
        for half in range(2):
            left = cgutils.alloca_once_value(builder, word := builder.extract_value(args[3], half))
            with cgutils.for_range(builder, builder.ctpop(word)):
                word = builder.load(left)
                builder.store(builder.and_(word, builder.sub(word, _I64(1))), left)
                gene = builder.add(builder.cttz(word, cgutils.true_bit), _I64(64 * half))
                row = Row(context, builder, pairs, args[0], _LANES, gene)
                own = _splat(builder, builder.load(builder.gep(field.data, [gene])))
                for start, most in zip(_STARTS, reliefs, strict=True):
                    new, old = builder.add(row.load(start), own), builder.load(most)
                    builder.store(builder.select(builder.icmp_signed(">", new, old), new, old), most)
        allowed = _splat(builder, builder.trunc(args[4], _I16))
        floors = [builder.sub(field.load(start), allowed) for start in _STARTS]
        return _exceeding(context, builder, list(map(builder.load, reliefs)), floors)

    return _SET(pairs, fields, types.int64, _SET, types.int64), build


@intrinsic
def leavers(_typing: Any, pairs: Any, fields: Any, node: Any, entrant: Any, rise: Any) -> Any:
    """The genes that an `entrant` can replace for less than `rise`; it may name absent ones."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        field = Row(context, builder, fields, args[1], _LANES, args[2])
        row = Row(context, builder, pairs, args[0], _LANES, args[3])
        floor = builder.sub(builder.load(builder.gep(field.data, [args[3]])), builder.trunc(args[4], _I16))
        reliefs = [builder.add(row.load(start), field.load(start)) for start in _STARTS]
        return _exceeding(context, builder, reliefs, [_splat(builder, floor)] * len(_STARTS))

    return _SET(pairs, fields, types.int64, types.int64, types.int64), build
