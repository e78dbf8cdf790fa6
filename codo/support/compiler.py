"""The process that compiles one kernel: its name and arguments in, its object code out."""

import gc
import importlib
import os
import pickle
import sys
import threading
from typing import Any

import numba
from llvmlite import binding as llvm

from codo.support.native import ENTRY, c_types, target_machine

_NUMBA_RUNTIME = ("numba", "NRT_", "Py", "_Py")


def object_code(dispatcher: Any, arguments: tuple[Any, ...]) -> bytes:
    """Empty if the code cannot be called as `codo.support.native` calls it."""
    signature = tuple(map(numba.typeof, arguments))
    dispatcher.compile(signature)
    module = llvm.parse_assembly(dispatcher.inspect_llvm(signature))
    entry = module.get_function(dispatcher.overloads[signature].fndesc.llvm_func_name)
    entry.name = ENTRY
    if len(list(entry.arguments)) != len(c_types(arguments)):
        return b""
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name != ENTRY:
            each.linkage = "internal"
    machine = target_machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = options.slp_vectorization = True
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    needed = [each.name for each in (*module.functions, *module.global_variables) if each.is_declaration]
    return b"" if any(name.startswith(_NUMBA_RUNTIME) for name in needed) else bytes(machine.emit_object(module))


def _skip_unused_work() -> None:
    """numba optimises and assembles every helper so that it could run here, which takes half its time. None will.

    Should a later numba rename these steps, it does them, and compiling is merely slower.
    """
    gc.disable()
    from numba.core.codegen import JITCodeLibrary as library

    library._optimize_final_module = library._finalize_specific = lambda self: None
    library.get_pointer_to_function = lambda self, name: self._ensure_finalized() or 1


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    module_name, name, given = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _skip_unused_work()
    sys.stdout.buffer.write(object_code(getattr(importlib.import_module(module_name), name), given))
    sys.stdout.flush()
    os._exit(0)
