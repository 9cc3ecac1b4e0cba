"""Cuts the kernels' machine code out of the .mpy files that a release ships."""

import ast
import io
from functools import cache

from pixelchain_tools import build
from pixelchain_tools.build.linker import link
from pixelchain_tools.build.rewriter import is_viper
from pixelchain_tools.build.sources import Sources
from pixelchain_tools.paths import FIRMWARE

_BYTECODE, _VIPER = 0, 2
_TEXT, _BYTES, _TUPLE = 5, 6, 10


class _Reader(io.BytesIO):
    def number(self) -> int:
        value, byte = 0, 0x80
        while byte & 0x80:
            byte = self.read(1)[0]
            value = value << 7 | byte & 0x7F
        return value

    def skip_constant(self) -> None:
        kind = self.read(1)[0]
        if kind == _TUPLE:
            for _ in range(self.number()):
                self.skip_constant()
        elif kind >= _TEXT:
            self.read(self.number() + (kind in (_TEXT, _BYTES)))

    def viper_functions(self) -> list[bytes]:
        """Those of the function that starts here, and of the functions inside it."""
        head = self.number()
        kind, code = head & 3, self.read(head >> 3)
        found = []
        if kind == _VIPER:
            self.number()  # Its flags.
            found.append(code)
        elif kind != _BYTECODE:
            raise ValueError("the firmware has native code that is not viper")
        for _ in range(self.number() if head & 4 else 0):
            found += self.viper_functions()
        return found


def _viper_in(mpy: bytes) -> list[bytes]:
    reader = _Reader(mpy[4:])
    names, constants = reader.number(), reader.number()
    for _ in range(names):
        size = reader.number()
        reader.read(0 if size & 1 else size // 2 + 1)
    for _ in range(constants):
        reader.skip_constant()
    return reader.viper_functions()


@cache
def _kernels_by_file() -> dict[str, list[tuple[str, str]]]:
    """The name and the module of each kernel, in the order of its linked file."""
    defined = {
        (module.path, statement.lineno): (statement.name, module.name)
        for module in Sources(FIRMWARE, "pixelchain.app").modules.values()
        for statement in module.body
        if isinstance(statement, ast.FunctionDef) and is_viper(statement)
    }
    return {
        f"{unit.name}.mpy": [defined[path, s.lineno] for path, s in unit.statements if is_viper(s)]
        for unit in link(FIRMWARE, viper=True)
    }


def kernel_modules() -> dict[str, str]:
    return dict(kernel for kernels in _kernels_by_file().values() for kernel in kernels)


@cache
def machine_code(architecture: str) -> dict[str, bytes]:
    files = build.compile_firmware(architecture)
    return {
        name: code
        for file, kernels in _kernels_by_file().items()
        for (name, _), code in zip(kernels, _viper_in(files[file]), strict=True)
    }
