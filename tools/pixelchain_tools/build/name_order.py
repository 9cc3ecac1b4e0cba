"""Puts a file's most used names first in its table of names.

Bytecode takes one byte for each mention of the first 128, and two for any other. The compiler
numbers them as it meets them, and it begins with the file's own statements, which leave the heap
once they have run.
"""

import ast
from collections import Counter

from pixelchain_tools.build.sources import LONGEST_NAME

_ONE_BYTE = 128


def _mentions(function: ast.FunctionDef) -> list[str]:
    nodes = list(ast.walk(function))
    arguments = [node.arg for node in nodes if isinstance(node, ast.arg)]
    found = [function.name, *arguments]
    for node in nodes:
        match node:
            case ast.Name(name) if name not in arguments and not name.endswith("_"):
                found.append(name)
            case ast.Attribute(attr=name) | ast.keyword(arg=str(name)):
                found.append(name)
            case ast.Constant(str(text)) if len(text.encode()) <= LONGEST_NAME:
                found.append(text)
    return found


def ordering_line(statements: list[ast.stmt]) -> str:
    """A statement that mentions those names, and does nothing."""
    counts = Counter[str]()
    for statement in statements:
        for each in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if isinstance(each, ast.FunctionDef) and not each.decorator_list:
                counts.update(_mentions(each))
    first = [name for name, _ in counts.most_common(_ONE_BYTE)]
    return "if not __name__: " + "; ".join(["pass", *(f"__name__ = {name!r}" for name in first)])
