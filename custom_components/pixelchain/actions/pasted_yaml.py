"""Reads the YAML of an effect as it arrives from a forum, a chat or a text editor."""

import re
from collections.abc import Mapping
from textwrap import dedent

import yaml  # type: ignore[import-untyped]

from ..api.oversize import MOST_LAYERS, MOST_PALETTE_COLORS
from ..errors import invalid, shortened

_LONGEST, _MOST_BRACKETS = 20_000, 200  # Reading more would hold up Home Assistant.
# Web pages indent with no-break spaces, and curl the quotes. No definition has a use for either.
_PLAIN = str.maketrans("\xa0\u202f“”„\u2018\u2019\u2212", '  """\'\'-', "\ufeff\u200b")
_FENCE = re.compile(r"^ *```\w* *$", re.MULTILINE)
_BARE_COLOR = re.compile(r"((?:^ *-|[:,\[]) *)(#[0-9a-fA-F]{6})(?= *(?:$|[,\]}]| #))", re.MULTILINE)


def _check(node: yaml.Node, seen: set[int]) -> None:
    if id(node) in seen:  # A few lines of them can mean gigabytes.
        raise yaml.MarkedYAMLError(None, None, "aliases are not allowed", node.start_mark)
    seen.add(id(node))
    if isinstance(node, yaml.SequenceNode):
        for each in node.value:
            _check(each, seen)
    elif isinstance(node, yaml.MappingNode):
        names = set()
        for key, value in node.value:
            _check(key, seen)
            _check(value, seen)
            if (name := str(key.value)) in names:  # As when an effect is pasted below another.
                raise yaml.MarkedYAMLError(None, None, f"{name} is there twice", key.start_mark)
            names.add(name)


def read_yaml(text: str) -> object:
    """A colour may lack its quotes, without which YAML would take it for a comment."""
    if len(text) > _LONGEST or text.count("[") + text.count("{") > _MOST_BRACKETS:
        raise invalid(
            "definition_too_long",
            layers=MOST_LAYERS,
            colors=MOST_PALETTE_COLORS,
            characters=_LONGEST,
            brackets=_MOST_BRACKETS,
        )
    text = "\n".join(text.translate(_PLAIN).expandtabs(2).splitlines())
    text = _BARE_COLOR.sub(r'\1"\2"', dedent(_FENCE.sub("", text)))
    try:
        _check(yaml.compose(text, yaml.SafeLoader), set())
        return yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        words = ", ".join(filter(None, (error.context, error.problem)))
        reason = f"line {error.problem_mark.line + 1}: {words}"
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        reason = " ".join(str(error).split())
    except (LookupError, AttributeError):  # From PyYAML, for such as `!!bool maybe`.
        reason = "a value is not of the kind that its !! tag names"
    raise invalid("definition_not_yaml", reason=" ".join(map(shortened, reason.split(" "))))


def unwrapped(given: object) -> Mapping[str, object]:
    """The definition itself, or that in a call of `save_effect` or a response of `get_effect`."""
    if given is None or given == {}:
        raise invalid("definition_empty")
    while isinstance(given, Mapping):
        if {"version", "layers"} & given.keys():
            return given
        key = next(iter(given)) if len(given) == 1 else "data"
        given = given.get("definition" if "definition" in given else key)
    raise invalid("definition_not_effect")
