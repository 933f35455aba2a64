"""YAML 1.2 and JSON documents, read safely, with line numbers for error messages."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from iiiv.errors import FileError, Problem, file_error, suggestion
from iiiv.files.locations import ASSESSMENTS
from iiiv.files.text import PathLike, read_text

MAX_DEPTH = 30
MAX_VALUES = 2_000_000  # after aliases are expanded

Key = str | int


class Record(BaseModel):
    """Base of every schema: frozen, and strict about unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Document:
    file: str
    data: Any
    root: Node | None = None

    def line(self, *keys: Key) -> int:
        """Return the line of the value at `keys`, or of the nearest thing that holds it."""
        node, line = self.root, 0 if self.root is None else self.root.start_mark.line
        for key in keys:
            if isinstance(node, MappingNode):
                found = [pair for pair in node.value if pair[0].value == key]
                if not found:
                    break
                line, node = found[0][0].start_mark.line, found[0][1]
            elif isinstance(node, SequenceNode) and isinstance(key, int) and key < len(node.value):
                node = node.value[key]
                line = node.start_mark.line
        return line + 1

    def _at(self, keys: tuple[Key, ...]) -> Any:
        node: Any = self.root
        for key in keys:
            if isinstance(node, MappingNode):
                node = next((value for name, value in node.value if name.value == key), None)
            elif isinstance(node, SequenceNode) and isinstance(key, int):
                node = node.value[key]
        return node

    def problem(self, keys: tuple[Key, ...], code: str, cause: str, remedy: str) -> Problem:
        return Problem(self.file, self.line(*keys), "error", code, cause, remedy)

    def validated(self, schema: type[R]) -> R:
        try:
            return schema.model_validate(self.data)
        except ValidationError as error:
            found = {
                (p.line, p.remedy if p.code == "syntax" else p.cause): p
                for p in (self._explain(schema, item) for item in error.errors())
            }
            raise FileError(*found.values()) from None

    def _explain(self, schema: type[Record], item: Any) -> Problem:
        keys = item["loc"]
        name = ".".join(map(str, keys)) or "the file"
        if item["type"] in ("extra_forbidden", "invalid_key") and item["input"] is None:
            cause = f"{keys[-1]!r} is cut off by a comma, which ends a value inside {{ }}"
            remedy = 'Put the whole value in quotes, as in "L(LIQUID,GA,SB;0)"'
            if isinstance(self._at(keys[:-1]), MappingNode) and self._at(keys[:-1]).flow_style:
                return self.problem(keys, "syntax", cause, remedy)
        if item["type"] == "extra_forbidden":
            remedy = suggestion(str(keys[-1]), _field_names(schema))
            return self.problem(keys, "unknown-key", f"unknown key {keys[-1]!r}", remedy)
        if item["type"] == "missing":
            return self.problem(keys, "missing-key", f"the key {name!r} is missing", "Add it")
        if item["type"] == "model_type":
            return self.problem(keys, "value", f"{name} is not a mapping", "Write `key: value`")
        message = item["msg"].removeprefix("Value error, ").rstrip(".")
        return self.problem(keys, "value", f"{name}: {message}", "Correct the value")


def _field_names(kind: Any) -> list[str]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        fields = kind.model_fields
        return [*fields, *(name for f in fields.values() for name in _field_names(f.annotation))]
    return [name for inner in get_args(kind) for name in _field_names(inner)]


def read_documents(path: PathLike) -> list[Document]:
    """Return every document of a YAML or JSON file. Tags that would build objects are refused."""
    # YAML forbids tabs as indentation, but editors put them there.
    original = read_text(path)
    text = original.expandtabs(4)
    # The parser in C is ten times quicker, but it can crash on a hostile file and explains less.
    yaml = YAML(typ="safe", pure=not Path(path).is_relative_to(ASSESSMENTS))
    _refuse_deep_brackets(text, path)
    try:
        if str(path).lower().endswith(".json"):
            return [Document(str(path), json.loads(text, object_pairs_hook=_unique))]
        _refuse_too_many_values(text, path)
        documents = []
        for root in yaml.compose_all(text):
            _size(root, 0, {}, path)
            documents.append(Document(str(path), yaml.constructor.construct_document(root), root))
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg}"
        raise file_error(path, error.lineno, "syntax", cause, "Correct the syntax") from None
    except (YAMLError, ValueError, TypeError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"cannot be parsed: {getattr(error, 'problem', None) or error}"
        line = mark.line + 1 if mark else 1
        tabbed = [n for n, row in enumerate(original.split("\n"), 1) if re.match(r" *\t", row)]
        if near := [n for n in tabbed if n <= line]:
            words = "a tab indents this line, and does not line up with the others", "Use spaces"
            raise file_error(path, near[-1], "syntax", *words) from None
        raise file_error(path, line, "syntax", cause, "Correct the syntax") from None
    except RecursionError:
        raise _too_deep(path, 1) from None
    documents = [document for document in documents if document.data is not None]
    if not documents:
        raise file_error(path, 1, "syntax", "the file is empty", "Add its content")
    return documents


def read_record(path: PathLike, schema: type[R]) -> R:
    first, *others = read_documents(path)
    if others:
        raise file_error(path, others[0].line(), "syntax", "a second document", "Keep only one")
    return first.validated(schema)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"found duplicate key {key!r}")
        mapping[key] = value
    return mapping


def _too_deep(path: PathLike, line: int) -> FileError:
    cause = f"nested deeper than the limit of {MAX_DEPTH} levels"
    return file_error(path, line, "limit", cause, "Flatten it")


def _refuse_deep_brackets(text: str, path: PathLike) -> None:
    """Refuse a long run of open brackets, on which the YAML scanner takes quadratic time."""
    if run := re.search(rf"(?:[\[{{]\s*){{{MAX_DEPTH + 1}}}", text):
        raise _too_deep(path, text.count("\n", 0, run.start()) + 1)


def _too_many(path: PathLike, line: int) -> FileError:
    cause = f"holds or expands through aliases to more than the limit of {MAX_VALUES:,} values"
    return file_error(path, line, "limit", cause, "Split the file")


def _refuse_too_many_values(text: str, path: PathLike) -> None:
    """Count the marks that stand before values, since parsing so many would take minutes."""
    if len(text) < MAX_VALUES:
        return
    text = re.sub(r"""(?m)"[^"\n]*"|'[^'\n]*'|(?:^|\s)#.*""", " ", text)
    marks = sum(text.count(mark) for mark in (",", "[", "{", "- ", "-\n"))
    keys_and_their_values = 2 * (text.count(": ") + text.count(":\n"))
    if marks + keys_and_their_values > MAX_VALUES:
        raise _too_many(path, 1)


def _size(node: Node, depth: int, known: dict[int, int], path: PathLike) -> int:
    """Return the number of values in a node once aliases are expanded, without expanding them."""
    if depth > MAX_DEPTH:
        raise _too_deep(path, node.start_mark.line + 1)
    if not isinstance(node, MappingNode | SequenceNode):
        return 1
    if id(node) not in known:
        pairs = isinstance(node, MappingNode)
        children = [child for pair in node.value for child in pair] if pairs else node.value
        known[id(node)] = 1 + sum(_size(child, depth + 1, known, path) for child in children)
    if known[id(node)] > MAX_VALUES:
        raise _too_many(path, node.start_mark.line + 1)
    return known[id(node)]


def flow(value: Any) -> str:
    """Return a value as YAML on one line, which YAML 1.1 reads the same way."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")
    reserved = str(value).lower() in ("n", "y", "no", "yes", "on", "off", "null", "true", "false")
    return (
        value
        if isinstance(value, str) and value.isidentifier() and not reserved
        else json.dumps(value, ensure_ascii=not str(value).isprintable())
    )
