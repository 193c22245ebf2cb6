"""Arithmetic on a row of 64 counters, as vector instructions that LLVM fits to the processor.

A mask has one bit for each counter of a row. Numba's own loops do not turn bits into vectors.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from hdpso_core.compiled import inline_kernel

LANES = 64


@intrinsic
def _subtract_bits(_: Any, first_counter: Any, address: Any, mask: Any) -> Any:
    """`first_counter` only gives the counters' type. It returns the mask of those that are 0."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(first_counter.bitwidth), LANES)
        pointer = builder.inttoptr(values[1], vector.as_pointer())
        bits = builder.bitcast(values[2], ir.VectorType(ir.IntType(1), LANES))
        counters = builder.sub(builder.load(pointer, align=1), builder.zext(bits, vector))
        builder.store(counters, pointer, align=1)
        at_zero = builder.icmp_unsigned("==", counters, ir.Constant(vector, None))
        return builder.bitcast(at_zero, ir.IntType(LANES))

    return types.uint64(first_counter, types.uintp, types.uint64), build


@inline_kernel
def count_down(table: NDArray, row: int, mask: int) -> int:
    """Take one from the masked counters of `table[row]`, and return those that fell to 0.

    The table is contiguous.
    """
    counters = table[row]
    return _subtract_bits(table[row, LANES - 1], counters.ctypes.data, mask) & mask


@intrinsic
def _trailing_zeros(_: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.Constant(ir.IntType(1), True))

    return types.int64(types.uint64), build


@inline_kernel
def lowest_bit(mask: int) -> int:
    """The place of the lowest bit that is set in a mask that is not 0."""
    return _trailing_zeros(mask)
