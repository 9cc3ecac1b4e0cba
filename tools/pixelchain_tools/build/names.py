"""Short names. MicroPython keeps every distinct name in RAM for good, at about 18 bytes each."""

import array
import ast
import hashlib
import io
import itertools
import socket
import string
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path
from types import GeneratorType

from pixelchain_tools.build.sources import Foreign, Module, Record, Symbol, bound_names, meaning_of
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import STAND_INS

_FOREIGN_TYPES = (
    *(str, bytes, bytearray, memoryview, list, dict, set, int, OSError, UnicodeError),
    *(array.array, io.FileIO, socket.socket, type(hashlib.sha256())),
    GeneratorType,
)
_LOADER_ATTRIBUTES = ("record", "store", "feed")
_POLLER_ATTRIBUTES = ("register", "unregister", "ipoll")
# What the firmware uses of other objects that MicroPython makes. None of our own may have these.
_BORROWED = {
    "sys.stdin": ("buffer",),
    "sys.implementation": ("_mpy",),
    "os.uname()": ("machine",),
}
JOB_ENTRY = "run"
JOB_NAMES = (JOB_ENTRY, "LIFE")  # What system/paging.py looks up in a job.
# Every build of MicroPython for these boards has these, so they cost no RAM at all.
NAMES_IN_ROM = """
    acos acosh asin asinh atan atan2 atanh ceil copysign cos cosh degrees erf erfc exp expm1 fabs
    factorial floor fmod frexp gamma inf isclose isfinite isinf isnan ldexp lgamma log10 log2 modf
    nan polar radians rect sin sinh sqrt tan tanh tau trunc heapify heappop heappush getrandbits
    randint random randrange seed uniform match search sub center difference difference_update
    intersection intersection_update isalpha isdisjoint islower isspace issubset issuperset isupper
    lstrip partition popitem rfind rindex rpartition rsplit rstrip splitlines symmetric_difference
    symmetric_difference_update union upper bin classmethod compile complex delattr divmod eval exec
    execfile filter frozenset globals hash issubclass locals oct pow property reversed slice
    staticmethod ArithmeticError AssertionError AttributeError IndentationError LookupError
    NameError OverflowError StopAsyncIteration SyntaxError SystemExit ViperTypeError
    ZeroDivisionError AUTO DeflateIO GZIP RAW ZLIB EACCES EADDRINUSE EAGAIN EALREADY EBADF
    ECONNABORTED ECONNREFUSED ECONNRESET EEXIST EHOSTUNREACH EINPROGRESS EINVAL EIO EISDIR ENOBUFS
    ENODEV ENOENT ENOMEM ENOTCONN EOPNOTSUPP EPERM ETIMEDOUT errorcode ARRAY BFINT16 BFINT32 BFINT8
    BFUINT16 BFUINT32 BFUINT8 BF_LEN BF_POS BIG_ENDIAN FLOAT32 FLOAT64 INT INT16 INT32 INT64 INT8
    LITTLE_ENDIAN LONGLONG NATIVE PTR SHORT UINT UINT16 UINT32 UINT64 UINT8 ULONG ULONGLONG USHORT
    VOID addressof bytearray_at bytes_at sizeof BytesIO Ellipsis ImportError NoneType NotImplemented
    OrderedDict POLLERR POLLHUP POLLOUT RingIO StringIO a2b_base64 abs_tol appendleft argv
    bound_method byteorder calcsize chdir closure deleter deque dict_view doc enable disable exit
    fromkeys function generator getcwd getter getvalue group ilistdir imag isenabled iterator
    keepends little maxsize mem_info modify newline opt_level pack_into popleft qstr_info real
    rel_tol schedule sep separators setter stack_use statvfs stderr ticks_cpu unpack_from
""".split()  # noqa: SIM905


def _defined_attributes(nodes: Iterable[ast.AST]) -> set[str]:
    found = set()
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            found.update(bound_names(node.body))
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            found.add(node.attr)
    return found


def _spelt_attributes(nodes: Iterable[ast.AST]) -> set[str]:
    return {node.attr for node in nodes if isinstance(node, ast.Attribute)}


def _foreign_attributes() -> set[str]:
    """Those of the built-in types, and of the hardware, which the stand-ins spell out."""
    trees = [ast.parse(Path(path).read_text(encoding="utf-8")) for path in STAND_INS.glob("*.py")]
    names = _defined_attributes(node for tree in trees for node in ast.walk(tree))
    names.update(name for kind in _FOREIGN_TYPES for name in dir(kind))
    names.update(_LOADER_ATTRIBUTES, _POLLER_ATTRIBUTES, [JOB_ENTRY])
    return {name for name in names if not name.startswith("_") or name.endswith("__")}


class ShortNames:
    """Hands out the names in ROM, then A to Z, then Aa and onwards. Arguments take small letters."""

    def __init__(self, taken: set[str]) -> None:
        self._given: dict[Hashable, str] = {}
        endings = ["", *string.ascii_lowercase, *string.digits]
        pairs = itertools.product(endings, string.ascii_uppercase)
        names = itertools.chain(NAMES_IN_ROM, (a + b for b, a in pairs))
        self._free: Iterator[str] = (name for name in names if name not in taken)

    def __getitem__(self, thing: Hashable) -> str:
        if thing not in self._given:
            self._given[thing] = next(self._free)
        return self._given[thing]


def _families(modules: list[Module]) -> dict[Module, Module]:
    """For each module, one that stands for all whose classes inherit from each other's."""
    heads = {module: module for module in modules}
    for module in modules:
        classes = [statement for statement in module.body if isinstance(statement, ast.ClassDef)]
        for base in (meaning_of(base, module) for each in classes for base in each.bases):
            if isinstance(base, Symbol):
                old, new = heads[module], heads[base.module]
                heads = {each: new if head is old else head for each, head in heads.items()}
    return heads


def _private_attributes(modules: list[Module]) -> dict[str, Module]:
    """Those that only one family mentions, so that no object has those of two."""
    families, found = _families(modules), defaultdict(set)
    for module in modules:
        nodes = list(ast.walk(ast.Module(module.body, [])))
        for name in _defined_attributes(nodes) | _spelt_attributes(nodes):
            found[name].add(families[module])
    return {n: heads.pop() for n, heads in found.items() if n.startswith("_") and len(heads) == 1}


def _starts_outside(node: ast.expr, module: Module) -> bool:
    """Whether it is reached from one of MicroPython's modules, as `sys.stdin.buffer` is."""
    while isinstance(node, ast.Attribute):
        node = node.value
    return isinstance(meaning_of(node, module), Foreign)


def _without_annotations(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from _without_annotations(child)


def _check_attributes(modules: list[Module], ours: set[str], known: set[str]) -> None:
    """An attribute is shortened by its name alone, so no name may be both ours and another's."""
    owners = {name: owner for owner, names in _BORROWED.items() for name in names}
    for name in sorted(ours & owners.keys()):
        raise ToolError(f"The attribute `{name}` belongs to {owners[name]}. Rename our own.")
    for module in modules:
        for node in _without_annotations(ast.Module(module.body, [])):
            if not isinstance(node, ast.Attribute) or node.attr in owners:
                continue
            if isinstance(meaning_of(node.value, module), Module | Foreign):
                continue
            outside = node.attr in ours and _starts_outside(node, module)
            if outside or (node.attr not in ours and node.attr not in known):
                raise ToolError(
                    f"{module.path}, line {node.lineno}: `{node.attr}` is not an attribute of ours "
                    "there. If it is MicroPython's, add it to _BORROWED in build/names.py."
                )


def _record_fields(modules: list[Module], attributes: set[str]) -> dict[str, int]:
    records = {m for module in modules for m in module.names.values() if isinstance(m, Record)}
    places: dict[str, int] = {}
    for record in records:
        for place, name in enumerate(record.fields):
            if name in attributes or places.setdefault(name, place) != place:
                raise ToolError(f"`{name}` is a field of {record.name}, and of something else too.")
    return places


class Naming:
    """Decides which names can change. Each file's globals reuse the attributes' short ones."""

    def __init__(self, modules: Iterable[Module], *, whole: bool = True) -> None:
        modules = list(modules)
        nodes = [node for module in modules for s in module.body for node in ast.walk(s)]
        texts = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
        self.keywords = {n.arg for n in nodes if isinstance(n, ast.keyword) and n.arg}
        # A name that is also a string may be looked up by it, as the fields of a namedtuple are.
        foreign, defined = _foreign_attributes(), _defined_attributes(nodes)
        self._renamed = defined - texts - foreign
        self.record_fields = _record_fields(modules, defined | foreign)
        if whole:  # A part of the firmware names attributes of classes that it leaves out.
            _check_attributes(modules, self._renamed, texts | foreign | self.record_fields.keys())
        self._attributes = ShortNames(texts | _spelt_attributes(nodes) - self._renamed)
        self._private = _private_attributes(modules)
        self._places: dict[Module, dict[str, int]] = defaultdict(dict)
        self.taken_globals = {n.id for n in nodes if isinstance(n, ast.Name)}
        self.globals = ShortNames(self.taken_globals)  # Those of the files that stay loaded.

    def attribute(self, name: str) -> str:
        if name not in self._renamed:
            return name
        if name in self._private:  # The first of each family share a name, and so on.
            places = self._places[self._private[name]]
            return self._attributes[places.setdefault(name, len(places))]
        return self._attributes[name]
