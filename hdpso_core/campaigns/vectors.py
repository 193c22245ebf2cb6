"""Arithmetic on a row of 64 counters, as vector instructions that LLVM fits to the processor.

A mask has one bit for each counter of a row. Numba's own loops do not turn bits into vectors.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from hdpso_core.compiled import inner_kernel

LANES = 64


def _row(context: Any, builder: Any, kind: Any, table: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, table).data
    vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [row])


def _stepped(builder: Any, pointer: Any, mask: Any, step: Any) -> Any:
    counters = builder.load(pointer, align=1)
    bits = builder.bitcast(mask, ir.VectorType(ir.IntType(1), LANES))
    counters = step(counters, builder.zext(bits, counters.type))
    builder.store(counters, pointer, align=1)
    return counters


@intrinsic
def _count_up(_: Any, table: Any, row: Any, mask: Any, goals: Any, goal: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = _row(context, builder, table, values[0], values[1])
        counters = _stepped(builder, pointer, values[2], builder.add)
        wanted = builder.load(_row(context, builder, goals, values[3], values[4]), align=1)
        met = builder.bitcast(builder.icmp_unsigned("==", counters, wanted), ir.IntType(LANES))
        return builder.and_(met, values[2])

    return types.uint64(table, types.int64, types.uint64, goals, types.int64), build


@intrinsic
def _count_down(_: Any, table: Any, row: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = _row(context, builder, table, values[0], values[1])
        _stepped(builder, pointer, values[2], builder.sub)
        return context.get_dummy_value()

    return types.none(table, types.int64, types.uint64), build


@inner_kernel
def count_up(table: NDArray, row: int, mask: int, goals: NDArray, goal: int) -> int:
    """Add one to the masked counters of `table[row]`. Returns those that now meet `goals[goal]`.

    Both tables are contiguous, and of one type.
    """
    return _count_up(table, row, mask, goals, goal)


@inner_kernel
def count_down(table: NDArray, row: int, mask: int) -> None:
    """Take one from the masked counters of `table[row]`."""
    _count_down(table, row, mask)
