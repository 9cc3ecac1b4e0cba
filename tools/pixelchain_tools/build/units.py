"""The files of the linked firmware."""

import ast
from dataclasses import dataclass, field

from pixelchain_tools.build.name_order import ordering_line


@dataclass
class Unit:
    """One file of the linked firmware."""

    name: str
    imports: dict[str, None] = field(default_factory=dict)
    statements: list[tuple[str, ast.stmt]] = field(default_factory=list)
    resident: bool = False
    texts: bytes = b""  # The entry's unit has those that were taken out of all of them.

    def render(self) -> tuple[str, dict[int, tuple[str, int]]]:
        """The source, and for each of its lines the file and line that it came from."""
        # A job gains less from the order than the line takes while it loads.
        first = [ordering_line([each for _, each in self.statements])] if self.resident else []
        lines = [*first, *self.imports]
        origins: dict[int, tuple[str, int]] = {}
        for path, statement in self.statements:
            text = ast.unparse(ast.fix_missing_locations(statement))
            written = _statements(ast.parse(text))
            pairs = zip(written, _statements(statement), strict=True)
            origins |= {len(lines) + new.lineno: (path, old.lineno) for new, old in pairs}
            lines += _without_tuples(text, written)
        return "\n".join(lines) + "\n", origins

    def functions(self, short_name: str) -> list[tuple[str, int]]:
        """The file and line at which each function of that name starts. Methods can share one."""
        return [
            (path, each.lineno)
            for path, statement in self.statements
            for each in _statements(statement)
            if isinstance(each, ast.FunctionDef) and each.name == short_name
        ]


def _statements(tree: ast.AST) -> list[ast.stmt]:
    """Without looking into expressions, which hold none."""
    found = [tree] if isinstance(tree, ast.stmt) else []
    for child in ast.iter_child_nodes(tree):
        if not isinstance(child, ast.expr):
            found += _statements(child)
    return found


def _without_tuples(text: str, statements: list[ast.stmt]) -> list[str]:
    """MicroPython allocates for `a, b = (c, d)`, as `unparse` writes it, but not without brackets."""
    lines = text.encode().splitlines()
    for each in statements:
        if isinstance(each, ast.Assign) and isinstance(each.value, ast.Tuple) and each.value.elts:
            line, at = lines[each.lineno - 1], each.value.col_offset
            if line[at : at + 1] == b"(" and each.value.elts[0].col_offset > at:
                lines[each.lineno - 1] = line[:at] + line[at + 1 : -1]
    return [line.decode() for line in lines]
