"""GraphML, read as a stream. Entities are never expanded, and nothing is fetched."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress
from xml.parsers import expat

from coterie import GraphData, InputError, Source, marked_encoding, read_bytes, warn
from coterie_formats import options
from coterie_formats.attributed import Element, assemble
from coterie_formats.cells import require_room_for_cells
from coterie_formats.opening import text_of

_DEEPEST = 200
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class _Handler:
    def __init__(self, parser: expat.XMLParserType) -> None:
        self.parser = parser
        self.elements: dict[str, list[Element]] = {"node": [], "edge": []}
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.graphs, self.directed = 0, False
        self.open: list[tuple[str, dict[str, str], Element | None]] = []
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, element = tag.rpartition(":")[2], None
        line = self.parser.CurrentLineNumber
        if not self.open and tag != "graphml":
            raise InputError(f"The file is XML of <{tag[:40]}>, not GraphML.", "Export it as that.")
        if len(self.open) > _DEEPEST:
            raise InputError(f"Line {line} is nested {_DEEPEST} levels deep.", "Check the file.")
        self.graphs += tag == "graph" and len(self.open) == 1
        if tag == "key":
            key = attributes.get("id", "")
            self.key_names[key] = attributes.get("attr.name", key)
        elif self.graphs == 1 and tag == "graph":
            self.directed |= attributes.get("edgedefault") == "directed"
        elif self.graphs == 1 and tag == "hyperedge":
            raise InputError(f"Line {line} has a hyperedge.", "Replace it by plain edges.")
        elif self.graphs == 1 and tag in self.elements and self.open[-1][0] == "graph":
            keys = ("id",) if tag == "node" else ("source", "target")
            element = Element(line, tuple(map(attributes.get, keys)), dict(self.defaults[tag]))
            self.elements[tag].append(element)
            if len(self.elements[tag]) % 1000 == 0:  # each has its own copy of the defaults
                require_room_for_cells(len(self.elements[tag]) * len(self.defaults[tag]))
            self.directed |= attributes.get("directed") == "true"
        self.open.append((tag, attributes, element))
        if not (self.open[1:] and self.open[-2][0] == "NodeLabel"):
            self.text.clear()

    def end(self, _: str) -> None:
        tag, attributes, _element = self.open.pop()
        if tag == "data" and (owner := self.open[-1][2]):
            key = attributes.get("key", "")
            owner.values[self.key_names.get(key, key)] = "".join(self.text)
        elif tag == "default" and self.open[-1][0] == "key":
            declared = self.open[-1][1]
            for kind, defaults in self.defaults.items():
                if declared.get("for", "all") in (kind, "all"):
                    defaults[self.key_names[declared.get("id", "")]] = "".join(self.text)
        elif tag == "NodeLabel":  # yEd keeps a node's label in its drawing
            owners = [element for _, _, element in self.open[-6:] if element]
            if owners and (label := "".join(self.text).strip()):
                owners[-1].values.setdefault("label", label)
            self.text.clear()


def _refuse_definitions(*_: object) -> None:
    cause = "The file defines XML entities or attributes of its own, which GraphML never needs."
    raise InputError(cause, "Remove its <!DOCTYPE ...>.")


def _declared_encoding(source: Source) -> str | None:
    """What the XML declaration says, unless an editor has plainly saved the file otherwise."""
    head = read_bytes(source.path, 400)
    if (declared := _DECLARED.match(head)) and not marked_encoding(head):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return None if name.startswith(("utf", "ascii")) else name
    return None


def graphml(
    source: Source,
    encoding: options.Encoding = None,
    names: options.Names = None,
    weight: options.Weight = None,
) -> GraphData:
    """A GraphML graph, Coterie's own graph.graphml included.

    Nodes are named by `name` or `label`, or else by id. Nested graphs are flattened, and
    hyperedges refused. Example: `input: {path: out/graph.graphml, truth: cluster}`.
    """
    text = text_of(source, encoding or _declared_encoding(source), 14)
    parser = expat.ParserCreate()
    handler = _Handler(parser)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text.append
    parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_definitions
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"The XML is broken on line {error.lineno}: {expat.ErrorString(error.code)}."
        raise InputError(cause, "Correct that line, or export the graph again.") from None
    if handler.graphs > 1:
        warn(f"The file holds {handler.graphs} graphs, and only the first was read.")
    nodes, links = handler.elements.values()
    return assemble(source, nodes, links, handler.directed, names, weight)
