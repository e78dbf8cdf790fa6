"""Calls numba kernels without importing numba.

Importing numba takes longer than drawing most pictures. So numba compiles a kernel once, its machine code goes into
the cache, and later runs link that code with llvmlite alone and call it through ctypes, which also releases the GIL.

A kernel takes C-contiguous arrays, ints, floats and named tuples of those. It allocates nothing and returns an int.
With NUMBA_BOUNDSCHECK=1, kernels go through numba's own dispatcher instead, so that a bad index raises.
"""

from __future__ import annotations

import ctypes
import importlib
import importlib.util
import os
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from codo.support import cache, work
from codo.support.errors import Diagnostic

# numba's calling convention: a pointer to the result, a pointer for an exception, then the arguments, flattened.
_ARRAY_HEAD = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_ssize_t, ctypes.c_void_p)
_NUMBA_RUNTIME = ("numba", "NRT_", "Py", "_Py")
_llvm = threading.RLock()  # LLVM is not thread-safe
_engines: list[Any] = []  # linked code lives as long as its engine


class Kernel:
    """The function `name` in `module`. The module is imported only to compile it.

    The cache entry depends on every file in the module's folder, so kernels may call their neighbours.
    The types of the arguments are fixed by the first call.
    """

    def __init__(self, module: str, name: str) -> None:
        self.module, self.name = module, name
        self._lock = threading.Lock()
        self._loading: Future[Callable[..., int]] | None = None
        self._types = ""

    def __call__(self, *arguments: Any) -> int:
        return self.prepare(*arguments)(*arguments)

    def prepare(self, *arguments: Any) -> Callable[..., int]:
        """Load or compile the kernel for arguments like these. Ctrl-C ends the wait, and compiling goes on."""
        types = " ".join(map(_type_name, _leaves(arguments)))
        with self._lock:
            if self._loading is None:
                self._loading, self._types = Future(), types
                try:
                    self._start(self._loading, arguments)
                except BaseException:
                    self._loading = None
                    raise
            loading = self._loading
        if types != self._types:
            raise TypeError(f"{self.name} takes {self._types}, not {types}")
        while not loading.done():
            work.check_cancelled()
            work.current().on_progress("Compiling", None)
            wait([loading], work.POLL_SECONDS)
        return loading.result()

    def _start(self, loading: Future[Callable[..., int]], arguments: tuple[Any, ...]) -> None:
        checked = os.environ.get("NUMBA_BOUNDSCHECK") == "1" or os.environ.get("NUMBA_DISABLE_JIT") == "1"
        entry = f"{self.name}-{self._fingerprint()}"
        if not checked and (stored := cache.load(entry)):
            loading.set_result(_link(*pickle.loads(stored), arguments))
            return
        work.report(Diagnostic("note", "Compiling the drawing code for this machine. This happens once."))

        def build() -> None:
            try:
                dispatcher = getattr(importlib.import_module(self.module), self.name)
                compiled = None if checked else _machine_code(dispatcher, arguments)
                if compiled:
                    cache.store(entry, pickle.dumps(compiled))
                loading.set_result(_link(*compiled, arguments) if compiled else dispatcher)
            except BaseException as error:
                loading.set_exception(error)

        threading.Thread(target=build, daemon=True).start()

    def _fingerprint(self) -> str:
        import llvmlite

        here = Path(__file__)
        folder = here.parents[2].joinpath(*self.module.split(".")[:-1])
        sources = [path.read_bytes() for path in [*sorted(folder.glob("*.py")), here, here.with_name("jit.py")]]
        numba = importlib.util.find_spec("numba")
        version = Path(numba.origin).with_name("_version.py") if numba and numba.origin else None
        installed = version.read_bytes() if version and version.exists() else b""
        return cache.key(*sources, installed, llvmlite.__version__, *_host(), self._types)


def stop_flag() -> NDArray[np.uint8]:
    """The byte that a long kernel watches: it returns early once the byte is set."""
    return np.frombuffer(work.current().stop, np.uint8)


def _leaves(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for argument in arguments:
        if isinstance(argument, tuple):
            yield from _leaves(argument)
        else:
            yield argument


def _type_name(leaf: Any) -> str:
    if isinstance(leaf, np.ndarray):
        return f"{leaf.dtype.char}{leaf.ndim}{'' if leaf.flags.c_contiguous else '-strided'}"
    return "float" if isinstance(leaf, float) else "int"


def _c_types(arguments: tuple[Any, ...]) -> list[Any]:
    types: list[Any] = [ctypes.c_void_p, ctypes.c_void_p]
    for leaf in _leaves(arguments):
        if isinstance(leaf, np.ndarray):
            types += [*_ARRAY_HEAD, *[ctypes.c_ssize_t] * (2 * leaf.ndim)]
        else:
            types.append(ctypes.c_double if isinstance(leaf, float) else ctypes.c_int64)
    return types


def _host() -> tuple[str, str, str]:
    from llvmlite import binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _target_machine() -> Any:
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = _host()
    reloc = "static" if triple.startswith("x86") else "default"
    return llvm.Target.from_triple(triple).create_target_machine(
        cpu=cpu, features=features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )


def _machine_code(dispatcher: Any, arguments: tuple[Any, ...]) -> tuple[str, bytes] | None:
    """The kernel's symbol and object code, or None if this numba made code that cannot stand alone."""
    import numba
    from llvmlite import binding as llvm

    signature = tuple(map(numba.typeof, arguments))
    dispatcher.compile(signature)
    symbol = dispatcher.overloads[signature].fndesc.llvm_func_name
    with _llvm:
        module = llvm.parse_assembly(dispatcher.inspect_llvm(signature))
        for function in module.functions:
            if not function.is_declaration and function.name != symbol:
                function.linkage = "internal"
        machine = _target_machine()
        passes = llvm.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
        needed = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
        expected = len(list(module.get_function(symbol).arguments)) == len(_c_types(arguments))
        if not expected or any(name.startswith(_NUMBA_RUNTIME) for name in needed):
            return None
        return symbol, machine.emit_object(module)


def _link(symbol: str, code: bytes, arguments: tuple[Any, ...]) -> Callable[..., int]:
    from llvmlite import binding as llvm

    with _llvm:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        function = ctypes.CFUNCTYPE(ctypes.c_int32, *_c_types(arguments))(engine.get_function_address(symbol))

    def call(*arguments: Any) -> int:
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        flat: list[Any] = [ctypes.addressof(result), ctypes.addressof(exception)]
        for leaf in _leaves(arguments):
            if isinstance(leaf, np.ndarray):
                flat += (None, None, leaf.size, leaf.itemsize, leaf.ctypes.data, *leaf.shape, *leaf.strides)
            else:
                flat.append(leaf)
        if function(*flat):
            raise RuntimeError(f"the kernel {symbol} failed")
        return result.value

    return call
