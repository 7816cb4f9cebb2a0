"""Decorators for compiled code, and the few machine instructions that numba does not offer.

Compiled code here allocates nothing: Python hands it every array. So it needs no reference counts, which
threads would fight over, and it compiles faster.
"""

import inspect
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.ccallback import CFunc
from numba.core.types.containers import UniTuple
from numba.core.types.misc import CPointer
from numba.extending import intrinsic
from numpy.typing import NDArray

from bnstudio.scoring.kernel_cache import Function, cache_root, source_digest

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Pointer = Sequence  # In an `entry`, pointer[0] is the value pointed to.

PINNED_WORDS = 512  # An array takes 7 to 9 words, so this holds a tuple of some 60.
BLOCK_WORDS = 8  # Bitsets are handled in blocks of 512 records.

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_WORD = ir.IntType(64)
_BLOCK = ir.VectorType(_WORD, BLOCK_WORDS)
_choosing_folder, _compiling_entries = threading.Lock(), threading.Lock()
_entries: dict[Callable[..., None], Any] = {}


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It releases the GIL, and is kept on disk where that is possible."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    _keep_on_disk(compiled, function)
    return compiled


def _keep_on_disk(compiled: Any, owner: Callable[..., Any], subfolder: str = "") -> None:
    """In a folder that changes with the source of the owner, a function or a class."""
    with _choosing_folder, suppress(OSError, RuntimeError):
        usual = numba.config.CACHE_DIR
        try:
            folder = cache_root() / source_digest(Path(inspect.getfile(owner))) / subfolder
            folder.mkdir(parents=True, exist_ok=True)
            numba.config.CACHE_DIR = str(folder)
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual


def step(function: Function) -> Function:
    """Compiled code that only other compiled code may call."""
    return numba.njit(no_cpython_wrapper=True, fastmath=False, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A step so short that a call would cost more than it does."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, fastmath=False, **_OPTIONS)(function)


def vectorised(function: Function) -> Function:
    """A step whose sums may be taken in any order, which lets them use vector instructions."""
    return numba.njit(no_cpython_wrapper=True, fastmath={"reassoc", "contract", "nsz"}, **_OPTIONS)(function)


def pasted(function: Function) -> Function:
    """A step that is compiled only as part of its caller.

    That saves time where there is one caller, and is the only way to return part of an array.
    """
    return numba.njit(inline="always")(function)


def entry(function: Function) -> Function:
    """Compiled code that is called by its address, with pointers to two `Pinned` values and four integers.

    Its callers need not know its types, so they are compiled without it. See `entry_address`.
    """
    return function


def entry_address(function: Callable[..., None], first: object, second: object) -> int:
    """Compiles an `entry`, the first time, for pointers to values of the types of these two."""
    with _compiling_entries:
        if function not in _entries:
            pointers = [CPointer(numba.typeof(value)) for value in (first, second)]
            options = {"_nrt": False, "error_model": "numpy"}
            compiled = CFunc(function, ((*pointers, *[types.int64] * 4), types.void), {}, options)
            _keep_on_disk(compiled, function)
            compiled.compile()
            _entries[function] = compiled
        return _entries[function].address


@intrinsic
def call_entry(_: Any, address: Any, first: Any, second: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [_WORD] * 6)
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.void(*[types.int64] * 7), generate


class Pinned:
    """A named tuple of arrays and numbers, kept at a fixed address in the form that compiled code reads."""

    def __init__(self) -> None:
        self._memory = np.zeros(PINNED_WORDS, dtype=np.int64)
        self.address = int(self._memory.ctypes.data)

    def hold(self, value: tuple[object, ...]) -> Self:
        self._value = value  # The memory only points to its arrays.
        _pinner(type(value))(self._memory, value)
        return self


@intrinsic
def _store(_: Any, memory: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.get_data_type(signature.args[1])
        assert context.get_abi_sizeof(kind) <= 8 * PINNED_WORDS
        start = context.make_array(signature.args[0])(context, builder, values[0]).data
        context.pack_value(builder, signature.args[1], values[1], builder.bitcast(start, kind.as_pointer()))

    return types.void(memory, value), generate


def _pin(memory: Ints, value: tuple[object, ...]) -> None:
    _store(memory, value)


@cache
def _pinner(kind: type) -> Callable[..., None]:
    """One for each class. A shared one could not be loaded again without every class it has met."""
    compiled = numba.njit(**_OPTIONS)(_pin)
    _keep_on_disk(compiled, kind, kind.__name__)
    return compiled


def new_records(count: int, **fields: type) -> Any:
    """Zeroed records of ints and floats. Compiled code reads `record.name`, and Python `record["name"]`.

    Each is followed by a spare cache line, so that threads do not slow each other by writing to neighbours.
    """
    return np.zeros(count, _record_type(tuple(fields.items())))


def new_record(**fields: type) -> Any:
    return new_records(2, **fields)[1]


def new_number(kind: type) -> Any:
    """An array of one element, with a cache line to itself."""
    return np.zeros(16, dtype=np.float64 if kind is float else np.int64)[8:9]


@cache
def _record_type(fields: tuple[tuple[str, type], ...]) -> np.dtype[Any]:
    names, formats = [name for name, _ in fields], ["f8" if kind is float else "i8" for _, kind in fields]
    layout: Any = {"names": names, "formats": formats, "itemsize": 8 * len(fields) + 64}
    return np.dtype(layout, align=True)


def _address(context: Any, builder: Any, signature: Any, values: Any, place: int) -> Any:
    """Where an element lies, given an array at `place` among the arguments and an index after it."""
    array = context.make_array(signature.args[place])(context, builder, values[place])
    index = context.cast(builder, values[place + 1], signature.args[place + 1], types.intp)
    return builder.gep(array.data, [index])


def _count_common(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Written as vectors, which LLVM maps to whatever the processor has. Its own vectoriser leaves most of
    so short a loop to scalar code."""

    def call(name: str, result: Any, block: Any) -> Any:
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, [_BLOCK]), name)
        return builder.call(function, [block])

    blocks, several = values[0], isinstance(signature.return_type, UniTuple)
    first, second, shifts, *target = (
        builder.bitcast(_address(context, builder, signature, values, place), _BLOCK.as_pointer())
        for place in range(1, len(values), 2)
    )
    totals = [
        cgutils.alloca_once_value(builder, ir.Constant(_BLOCK, None))
        for _ in range(signature.return_type.count if several else 1)
    ]
    with cgutils.for_range(builder, blocks) as loop:
        at = loop.index
        right, shift = (builder.load(builder.gep(start, [at]), align=8) for start in (second, shifts))
        for total in totals:
            common = builder.and_(builder.load(builder.gep(first, [at]), align=8), right)
            if target:
                builder.store(common, builder.gep(target[0], [at]), align=8)
            cases = builder.shl(call("llvm.ctpop.v8i64", _BLOCK, common), shift)
            builder.store(builder.add(builder.load(total), cases), total)
            at = builder.add(at, blocks)
    sums = [call("llvm.vector.reduce.add.v8i64", _WORD, builder.load(total)) for total in totals]
    return context.make_tuple(builder, signature.return_type, sums) if several else sums[0]


@intrinsic
def count_common(_: Any, blocks: Any, a: Any, i: Any, b: Any, j: Any, shifts: Any, k: Any) -> Any:
    """The sum of popcount(a[i + w] & b[j + w]) << shifts[k + w] over the words w of so many blocks."""
    return types.int64(types.intp, a, i, b, j, shifts, k), _count_common


@intrinsic
def count_common_four(_: Any, blocks: Any, a: Any, i: Any, b: Any, j: Any, shifts: Any, k: Any) -> Any:
    """`count_common` for four bitsets that lie end to end in `a`, with half the loads."""
    return UniTuple(types.int64, 4)(types.intp, a, i, b, j, shifts, k), _count_common


@intrinsic
def store_common(
    _: Any, blocks: Any, a: Any, i: Any, b: Any, j: Any, shifts: Any, k: Any, target: Any, t: Any
) -> Any:
    """Like `count_common`, and also stores the common bits from target[t] on."""
    return types.int64(types.intp, a, i, b, j, shifts, k, target, t), _count_common


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return types.int64(types.uint64), generate


@intrinsic
def bits_of(_: Any, number: Any) -> Any:
    return types.int64(types.float64), lambda _, builder, __, values: builder.bitcast(values[0], _WORD)


@intrinsic
def float_of(_: Any, bits: Any) -> Any:
    return types.float64(types.int64), lambda _, builder, __, values: builder.bitcast(
        values[0], ir.DoubleType()
    )


def _atomic(operation: str) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values, 0)
        return builder.atomic_rmw(operation, address, values[2], "monotonic")

    return generate


@intrinsic
def atomic_add(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Adds to an int64 that threads share, and gives what it was."""
    return types.int64(array, index, types.int64), _atomic("add")


@intrinsic
def atomic_min(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Lowers an int64 that threads share, and gives what it was."""
    return types.int64(array, index, types.int64), _atomic("min")
