"""Makes machine code of the kernels. Importing this loads Numba, and may compile."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from adventure.engines.chespel.kernels import (
    bitboard_queries,
    bits,
    evaluation,
    functions,
    move_ordering,
    moves,
    pointers,
    search,
    string_hashes,
    transpositions,
)
from adventure.engines.chespel.running import kernel_cache

# Writes a call of the kernel with that name, on LLVM values.
KernelCaller = Callable[..., Any]

_WORD = types.int64
_WORDS = types.CPointer(_WORD)
_TYPES = {int: _WORD, bool: types.boolean, bits.Words: _WORDS, None: types.void}
# Nothing allocates or raises, so there are no reference counts, and no checks for division by zero.
_BARE = {"_nrt": False, "error_model": "numpy"}
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_BARE}
# Every other kernel is small, and is copied into its callers.
_LARGE = (
    "castling_moves",
    "add_moves",
    "map_attacks",
    "next_move",
    "make_move",
    "can_move",
    "loses_material",
    "count_leaves",
    "spell_word",
    "spell_num",
    "spell_list",
    "quiesce",
    "search",
)


def signed(number: int) -> int:
    """The number that has the same 64 bits in machine code."""
    return (number + 2**63) % 2**64 - 2**63


def array(numbers: Sequence[int]) -> Any:
    """As signed 64-bit words, which is how machine code holds them."""
    return numpy.array([signed(number) for number in numbers], numpy.int64)


def _instructions(plain: Callable[..., Any], emit: Callable[..., Any]) -> Any:
    """A stand-in for a plain function, which *emit* writes in LLVM, given a builder and the arguments."""
    signature = _signature(plain)

    def typed(*_: Any) -> Any:
        return signature, lambda context, builder, signature, arguments: emit(builder, *arguments)

    # Numba reads the number of parameters from the function itself.
    by_count = (lambda _, a: typed(), lambda _, a, b: typed(), lambda _, a, b, c: typed())
    return intrinsic(by_count[len(signature.args) - 1])


def _signature(function: Callable[..., Any]) -> Any:
    *parameters, result = (_TYPES[annotation] for annotation in function.__annotations__.values())
    return result(*parameters)


def _call_evaluation(builder: Any, address: Any, position: Any, me: Any) -> Any:
    kind = ir.FunctionType(me.type, [position.type, me.type])
    return builder.call(builder.inttoptr(address, kind.as_pointer()), [position, me])


def _short(builder: Any, words: Any, at: Any) -> Any:
    return builder.gep(builder.bitcast(words, _SHORT.as_pointer()), [at])


def _set_short(builder: Any, words: Any, at: Any, number: Any) -> None:
    builder.store(builder.trunc(number, _SHORT), _short(builder, words, at))


def _fetch_ahead(builder: Any, words: Any) -> None:
    flag = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [words.type, flag, flag, flag])
    # For reading, into every level of the cache, as data.
    builder.call(
        cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), [words, flag(0), flag(3), flag(1)]
    )


_SHORT = ir.IntType(16)
_NO = ir.Constant(ir.IntType(1), 0)
_EMITTERS: dict[Callable[..., Any], Callable[..., Any]] = {
    bits.lowest: lambda builder, cells: builder.cttz(cells, _NO),
    bits.highest: lambda builder, cells: builder.xor(builder.ctlz(cells, _NO), cells.type(63)),
    bits.count: lambda builder, cells: builder.ctpop(cells),
    functions.units: lambda builder, whole: builder.sdiv(whole, whole.type(functions.ONE), flags=["exact"]),
    pointers.words_at: lambda builder, address: builder.inttoptr(address, address.type.as_pointer()),
    pointers.beyond: lambda builder, words, count: builder.gep(words, [count]),
    pointers.read_afresh: lambda builder, words, at: builder.load_atomic(
        builder.gep(words, [at]), "monotonic", 8, typ=at.type
    ),
    pointers.short_at: lambda builder, words, at: builder.sext(builder.load(_short(builder, words, at)), at.type),
    pointers.set_short: _set_short,
    pointers.fetch_ahead: _fetch_ahead,
    pointers.call_evaluation: _call_evaluation,
}
_made: dict[Callable[..., Any], Any] = {plain: _instructions(plain, emit) for plain, emit in _EMITTERS.items()}


def _compile_module(module: ModuleType) -> dict[str, Any]:
    """Return the module's names, with machine code for its functions, arrays for its tables, and signed numbers."""
    names = dict(vars(module))
    for name, value in names.items():
        if type(value) is int:
            names[name] = signed(value)
        elif type(value) is list and not name.startswith("_"):
            names[name] = array(value)
        elif type(value) is FunctionType and value in _made:
            names[name] = _made[value]
    for name, plain in vars(module).items():
        if type(plain) is FunctionType and plain not in _made and not name.startswith("_"):
            is_entry = name.startswith("enter_")
            options = {"nogil": True, **_BARE} if is_entry else {"forceinline": name not in _LARGE, **_INNER}
            names[name] = _made[plain] = numba.njit(cache=True, **options)(FunctionType(plain.__code__, names))
            names[name].compile(_signature(plain))
            names[name].disable_compile()
    return names


@contextmanager
def _own_cache() -> Iterator[None]:
    """One process at a time, since cached functions that call each other must come from the same compile."""
    if not kernel_cache.is_filled():
        # With no logging set up, this goes to standard error as it is.
        logging.getLogger(__name__).warning(kernel_cache.NOTICE)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(kernel_cache.folder())
    try:
        with (kernel_cache.folder() / "lock").open("w") as lock:
            if os.name == "posix":
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        kernel_cache.note_filled()
    finally:
        numba.config.CACHE_DIR = before


with _own_cache():
    KERNELS = {
        name: value
        for module in (
            bits,
            functions,
            string_hashes,
            bitboard_queries,
            moves,
            transpositions,
            evaluation,
            move_ordering,
            search,
        )
        for name, value in _compile_module(module).items()
        if callable(value)
    }
_PLAIN = {plain.__name__: plain for plain in _made}


def _kernel_in(module: Any, context: Any, name: str) -> Any:
    """A kernel, as a plain LLVM function whose truth values are words too."""
    if known := module.globals.get(f"kernel_{name}"):
        return known
    plain = _PLAIN[name]
    wanted = _signature(plain)
    given = [_WORD if kind == types.boolean else kind for kind in wanted.args]
    shape = ir.FunctionType(context.get_value_type(_WORD), [context.get_value_type(kind) for kind in given])
    function = ir.Function(module, shape, f"kernel_{name}")
    function.linkage = "private"
    function.attributes.add("alwaysinline")
    builder = ir.IRBuilder(function.append_basic_block())
    arguments = [context.cast(builder, *cast) for cast in zip(function.args, given, wanted.args, strict=True)]
    if plain in _EMITTERS:
        result = _EMITTERS[plain](builder, *arguments)
    else:
        compiled = _made[plain].overloads[wanted.args]
        context.add_linking_libs([compiled.library])
        _, result = context.call_internal_no_propagate(builder, compiled.fndesc, wanted, arguments)
    builder.ret(context.cast(builder, result, wanted.return_type, _WORD))
    return function


def compile_evaluation(emit: Callable[[Any, KernelCaller, Any, Any], Any]) -> Any:
    """*emit* writes it, given a builder, a way to call kernels, the position and a side.

    The result's `address` holds for as long as the result is kept.
    """
    signature = _WORD(_WORDS, _WORD)

    def write(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        def kernel(name: str, *values: Any) -> Any:
            return builder.call(_kernel_in(builder.module, context, name), values)

        return emit(builder, kernel, *arguments)

    written = intrinsic(lambda _, position, side: (signature, write))
    return numba.cfunc(signature, **_BARE)(lambda position, side: written(position, side))
