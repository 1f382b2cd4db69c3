"""Machine code is made once for a kernel and all that it calls.

Left alone, numba optimises and assembles each function with everything below it, so a deep one many times.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core import codegen

_NUMBA, _WRAPPER = "_ZN", "_ZN7cpython"  # how the names of numba's functions begin


def _passes(machine: Any) -> Any:
    """Our loops are short, so unrolling them gains nothing, and it took two fifths of LLVM's time."""
    options = binding.create_pipeline_tuning_options(speed_level=3)
    options.loop_unrolling, options.loop_vectorization, options.slp_vectorization = False, True, False
    return binding.create_pass_builder(machine, options)


class HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Stays LLVM's code, for kernels to take in."""

    def _optimize_functions(self, module: Any) -> None:
        """Only shrinks it, since each caller copies it."""
        manager = binding.create_new_module_pass_manager()
        if hasattr(manager, "add_sroa_pass"):  # from llvmlite 0.45 on
            manager.add_sroa_pass()
            manager.add_simplify_cfg_pass()
            manager.run(module, _passes(self._codegen._tm))

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)  # there is no machine code to tell of its module


class KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Of a kernel that counts no references, so numba's passes for pruning those are left out."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._own: set[str] = set()

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                self._own.add(function.name)
                if function.name.startswith(_WRAPPER):  # long, and it runs once in a call
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            name = function.name
            if name.startswith(_NUMBA) and not function.is_declaration and name not in self._own:
                # LLVM may then drop it, or change its arguments, so no other kernel must find it by name.
                function.linkage, function.name = "private", f"{name}.in.{min(self._own)}"
        passes = _passes(self._codegen._tm)
        passes.getModulePassManager().run(self._final_module, passes)
