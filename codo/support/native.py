"""Calls numba kernels without importing numba.

Importing numba takes longer than drawing most pictures. So numba compiles a kernel once, its machine code goes into
the cache, and later runs link that code with llvmlite alone and call it through ctypes, which also releases the GIL.

A kernel takes C-contiguous arrays, ints, floats and named tuples of those. It allocates nothing and returns an int.
With NUMBA_BOUNDSCHECK=1, so that a bad index raises, kernels go through numba's own dispatcher instead. So they do
if a release of numba ever makes code that cannot stand alone.
"""

from __future__ import annotations

import ctypes
import importlib
import importlib.util
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from codo.support import cache, work
from codo.support.errors import Diagnostic

# numba's calling convention: a pointer to the result, a pointer for an exception, then the arguments, flattened.
_ARRAY_HEAD = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_ssize_t, ctypes.c_void_p)
ENTRY = "codo_kernel"
_TOOLS = ("native.py", "jit.py", "compiler.py", "limits.py")  # a change to any of these can change the code
_llvm = threading.RLock()  # LLVM is not thread-safe
_engines: list[Any] = []  # linked code lives as long as its engine


class Kernel:
    """The function `name` in `module`. The module is imported only to compile it.

    The cache entry depends on every file in the module's folder, so kernels may call their neighbours.
    The types of the arguments are fixed by the first call.
    """

    def __init__(self, module: str, name: str, purpose: str) -> None:
        self.module, self.name, self.purpose = module, name, purpose
        self._lock = threading.Lock()
        self._loading: Future[Callable[..., int]] | None = None
        self._types = ""

    def __call__(self, *arguments: Any) -> int:
        return self.prepare(*arguments)(*arguments)

    @property
    def is_started(self) -> bool:
        return self._loading is not None

    def start(self, *arguments: Any) -> Future[Callable[..., int]]:
        """Load the kernel for arguments like these, or begin to compile it."""
        types = " ".join(map(_type_name, _leaves(arguments)))
        with self._lock:
            if self._loading is None:
                self._types = types
                self._loading = self._load(arguments)
        if types != self._types:
            raise TypeError(f"{self.name} takes {self._types}, not {types}")
        return self._loading

    def prepare(self, *arguments: Any) -> Callable[..., int]:
        """The kernel, ready to call. Ctrl-C ends the wait, and compiling goes on."""
        return work.wait_for(self.start(*arguments), "Compiling, this once only")

    def _load(self, arguments: tuple[Any, ...]) -> Future[Callable[..., int]]:
        checked = os.environ.get("NUMBA_BOUNDSCHECK") == "1"
        entry = f"{self.name}-{self._fingerprint()}"
        if not checked and (stored := cache.load(entry)):
            loaded: Future[Callable[..., int]] = Future()
            loaded.set_result(_link(stored, arguments))
            return loaded
        work.report(Diagnostic("note", f"codo: compiling {self.purpose} for this machine; this happens only once"))

        def build() -> Callable[..., int]:
            if code := None if checked else _compile(self.module, self.name, arguments):
                cache.store(entry, code)
                return _link(code, arguments)
            dispatcher = getattr(importlib.import_module(self.module), self.name)
            dispatcher.compile(tuple(map(dispatcher.typeof_pyval, arguments)))
            return cast(Callable[..., int], dispatcher)

        return work.in_background(build)

    def _fingerprint(self) -> str:
        import llvmlite

        here = Path(__file__)
        folder = here.parents[2].joinpath(*self.module.split(".")[:-1])
        sources = [path.read_bytes() for path in [*sorted(folder.glob("*.py")), *map(here.with_name, _TOOLS)]]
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


def c_types(arguments: tuple[Any, ...]) -> list[Any]:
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


def target_machine() -> Any:
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = _host()
    reloc = "static" if triple.startswith("x86") else "default"
    return llvm.Target.from_triple(triple).create_target_machine(
        cpu=cpu, features=features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )


def _compile(module: str, name: str, arguments: tuple[Any, ...]) -> bytes | None:
    """The kernel's machine code from a process of its own, or None if that fails.

    There numba's optimiser is off: it would run again for each level of calls, and one run at the end does as well.
    """
    import subprocess

    settings = {
        "NUMBA_OPT": "0",
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)]),
    }
    command = [sys.executable, "-P", "-m", "codo.support.compiler"]
    pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
    with (
        suppress(OSError),
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=quiet, env=os.environ | settings, start_new_session=True
        ) as child,
    ):
        assert child.stdin and child.stdout
        pickle.dump((module, name, _emptied(arguments)), child.stdin)
        child.stdin.flush()
        code = child.stdout.read()
        return None if child.wait() else code
    return None


def _emptied(argument: Any) -> Any:
    """An argument of the same type, with no data."""
    if isinstance(argument, tuple):
        return tuple.__new__(type(argument), map(_emptied, argument))
    return np.empty((0,) * argument.ndim, argument.dtype) if isinstance(argument, np.ndarray) else argument


def _link(code: bytes, arguments: tuple[Any, ...]) -> Callable[..., int]:
    from llvmlite import binding as llvm

    with _llvm:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        function = ctypes.CFUNCTYPE(ctypes.c_int32, *c_types(arguments))(engine.get_function_address(ENTRY))

    def call(*arguments: Any) -> int:
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        flat: list[Any] = [ctypes.addressof(result), ctypes.addressof(exception)]
        for leaf in _leaves(arguments):
            if isinstance(leaf, np.ndarray):
                flat += (None, None, leaf.size, leaf.itemsize, leaf.ctypes.data, *leaf.shape, *leaf.strides)
            else:
                flat.append(leaf)
        if function(*flat):
            raise RuntimeError("a kernel failed")
        return result.value

    return call
