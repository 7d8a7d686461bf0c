"""YAML 1.2, by the library that DVC uses, so that both read a settings file alike: `1e-3` is a number."""

import io
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor

from cmw_ml.errors import warn
from cmw_ml.phrases import quoted


class _LastKeyWins(SafeConstructor):
    def check_mapping_key(self, node: Any, key_node: Any, mapping: Any, key: Any, value: Any) -> bool:
        if key in mapping:
            warn(f"The settings give {quoted(key)} again in line {key_node.start_mark.line + 1}. The last one is used.")
        return True


def parse_yaml(content: bytes) -> Any:
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _LastKeyWins
    return yaml.load(content)


def to_yaml(content: Any) -> str:
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(content, text)
    return text.getvalue()
