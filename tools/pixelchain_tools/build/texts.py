"""Moves the sentences of refusals from the code to a file, since the board seldom needs them."""

import ast

from pixelchain_tools.build.sources import Module, Symbol, meaning_of

TEXTS_NAME = "texts.txt"
# The second argument of each goes through `spelt` in system/errors.py.
_SPELLERS = {("pixelchain.system.errors", "Refused"), ("pixelchain.system.checks", "invalid")}


class Texts:
    """A line for each sentence. In the code, its offset stands for it."""

    def __init__(self) -> None:
        self.content = b""
        self._offsets: dict[str, int] = {}

    def take_from(self, statement: ast.stmt, module: Module) -> None:
        for node in ast.walk(statement):
            match node:
                case ast.Call(function, [_, ast.Constant(str(text)) as sentence, *_]):
                    called = meaning_of(function, module)
                    if (
                        isinstance(called, Symbol)
                        and (called.module.name, called.name) in _SPELLERS
                    ):
                        sentence.value = self._offset_of(text)

    def _offset_of(self, text: str) -> int:
        if text not in self._offsets:
            self._offsets[text] = len(self.content)
            self.content += text.encode() + b"\n"
        return self._offsets[text]
