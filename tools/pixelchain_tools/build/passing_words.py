"""Keeps a job's short strings out of MicroPython's table of names, from which none ever leaves.

Bytes are never put there, so such a string is stored as bytes, and decoded where it is used.
"""

import ast
from collections.abc import Iterable

from pixelchain_tools.build.sources import LONGEST_NAME, Module

# A configuration's words last, and each would be a copy. And an edit, or the checking of an effect,
# has no room for the larger code.
_KEPT_AS_NAMES = ("pixelchain.config.", "pixelchain.leds.", "pixelchain.effects.")


def _is_passing(module: Module) -> bool:
    return module.kind == "visiting" and not module.name.startswith(_KEPT_AS_NAMES)


class PassingWords(ast.NodeTransformer):
    """Takes the strings that nothing but passing code has, in any role."""

    def __init__(self, modules: Iterable[Module]) -> None:
        self._names = {""}
        for module in modules:
            for node in ast.walk(ast.Module(module.body, [])):
                if isinstance(node, ast.keyword) and node.arg:
                    self._names.add(node.arg)
                elif isinstance(node, ast.Constant) and not _is_passing(module):
                    self._names.add(str(node.value))

    def take_from(self, statement: ast.stmt, module: Module) -> None:
        if _is_passing(module):
            self.visit(statement)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.expr:
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        text = node.value
        if not isinstance(text, str) or text in self._names or len(text.encode()) > LONGEST_NAME:
            return node
        decode = ast.Attribute(ast.Constant(text.encode()), "decode", ast.Load())
        return ast.fix_missing_locations(ast.copy_location(ast.Call(decode, [], []), node))
