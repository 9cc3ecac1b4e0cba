"""Lets the kernels run as bytecode, where MicroPython has no viper."""

import ast

# Viper's pointer casts, as views of raw memory.
PRELUDE = """\
import uctypes
def _pointer(kind):
    layout = (uctypes.ARRAY, kind | 0xFFFFF)
    return lambda to: uctypes.struct(to if type(to) is int else uctypes.addressof(to), layout)
ptr8, ptr16, ptr32 = _pointer(uctypes.UINT8), _pointer(uctypes.UINT16), _pointer(uctypes.UINT32)
""".splitlines()


def strip_viper(kernel: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
    """Spell out what the annotations did: cast the pointer arguments, and take their addresses."""
    kinds = {a.arg: ast.unparse(a.annotation) for a in kernel.args.args if a.annotation}
    pointers = {name: kind for name, kind in kinds.items() if kind.startswith("ptr")}
    for node in ast.walk(kernel):
        match node:
            case ast.Call(ast.Name("int"), [ast.Name(name)]) if name in pointers:
                node.func = ast.parse("uctypes.addressof", mode="eval").body
    casts = [ast.parse(f"{name} = {kind}({name})").body[0] for name, kind in pointers.items()]
    kernel.body = [ast.copy_location(cast, kernel) for cast in casts] + kernel.body
    kernel.decorator_list = []
