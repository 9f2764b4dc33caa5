"""The elements of an SVG file, each with the properties that CSS gives it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import cssselect2
import tinycss2

SVG = "{http://www.w3.org/2000/svg}"
INHERITED = ("fill", "stroke", "color", "visibility", "clip-rule", "marker", "font-size")


def _declarations(text: Any) -> list[tuple[bool, str, str]]:
    return [
        (each.important, each.lower_name, tinycss2.serialize(each.value).strip())
        for each in tinycss2.parse_declaration_list(text, skip_comments=True)
        if each.type == "declaration"
    ]


@dataclass(frozen=True)
class Node:
    tag: str  # with its namespace, if that is not SVG's
    own: dict[str, str]  # its attributes, and the properties that are set on it
    children: list["Node"]

    def style(self, parent: dict[str, str]) -> dict[str, str]:
        inherited = {key: value for key, value in parent.items() if key.startswith(INHERITED)}
        return inherited | {key: value for key, value in self.own.items() if value != "inherit"}


class Document:
    def __init__(self, path: Path) -> None:
        tree = ElementTree.parse(path).getroot()
        self._matcher = cssselect2.Matcher()
        self._by_id: dict[str, Node] = {}
        sheets = "\n".join(
            each.text or "" for each in tree.iter() if each.tag.removeprefix(SVG) == "style"
        )
        for rule in tinycss2.parse_stylesheet(sheets):
            try:
                is_rule = rule.type == "qualified-rule"
                for selector in cssselect2.compile_selector_list(rule.prelude) if is_rule else ():
                    self._matcher.add_selector(selector, _declarations(rule.content))
            except cssselect2.SelectorError:
                continue  # as a viewer does
        self.root = self._node(cssselect2.ElementWrapper.from_xml_root(tree))

    def _node(self, element: Any) -> Node:
        own = {key: value.strip() for key, value in element.etree_element.attrib.items()}
        found = [each for match in self._matcher.match(element) for each in match[3]]
        found += _declarations(own.get("style", ""))
        own |= {name: value for _, name, value in sorted(found, key=lambda each: each[0])}
        children = [self._node(child) for child in element.iter_children()]
        node = Node(element.etree_element.tag.removeprefix(SVG), own, children)
        self._by_id.setdefault(own.get("id", ""), node)
        return node

    def find(self, reference: str) -> Node | None:
        """What `#name` or `url(#name)` refers to."""
        name = re.fullmatch(r"""(?:url\(\s*["']?)?#([^"')\s]+)["']?\s*\)?""", reference)
        return self._by_id.get(name[1]) if name else None
