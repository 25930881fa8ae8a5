"""Write a spec's data as YAML that reads back the same."""

import math
from collections.abc import Mapping
from typing import Any

import yaml

from tayint_gen.spec import document

_BLOCK_LISTS = ("propagators", "internal_lines", "external_lines", "replacement_rules", "terms")


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


def dump(data: Mapping[str, Any]) -> str:
    """Keep the order of the keys. Expressions and fractions are written as they print."""
    tree = _tree(document.from_data(data).plain(), block=True)
    return yaml.serialize(tree, Dumper=_Dumper, allow_unicode=True, width=math.inf)


def _tree(data: Any, block: bool) -> yaml.Node:
    if isinstance(data, dict):
        entries = [(_tree(k, False), _tree(v, k in _BLOCK_LISTS)) for k, v in data.items()]
        return yaml.MappingNode("tag:yaml.org,2002:map", entries, flow_style=False)
    if isinstance(data, list):
        items = [_tree(item, False) for item in data]
        return yaml.SequenceNode("tag:yaml.org,2002:seq", items, flow_style=not block)
    return yaml.ScalarNode(f"tag:yaml.org,2002:{type(data).__name__}", str(data))
