"""Turns a board's traceback back into the source's files, lines and names."""

import re

from ..errors import BadInput
from .image import linked_firmware, traceback_name
from .sources import module_paths

_FRAME = re.compile(r'File "([^"]+)", line (\d+), in \S+')
_MISSING_ATTRIBUTE = re.compile(r"(?:type object )?'(\w+)'(?: object)? has no attribute '(\w+)'")


def in_source_terms(text: str) -> str:
    """Whatever else the text holds is left as it is."""
    linked, paths = linked_firmware(), module_paths()
    files = {traceback_name(path): path for path in linked.files} | {"main.py": "main.py"}
    attributes = {short: name for name, short in linked.attributes.items()}

    def frame(found: re.Match[str]) -> str:
        name, line = found[1], int(found[2])
        if "@" in name and not name.endswith("@" + linked.build_id):
            raise BadInput(
                f"this is from build {name.rpartition('@')[2]}, and this Leadline makes build "
                f"{linked.build_id}. Use the version that flashed the board"
            )
        origins = linked.origins.get(files.get(name, ""), {})
        start = max((number for number in origins if number <= line), default=None)
        if start is None:
            return found[0]
        module, function, number = origins[start]
        return f'File "{paths[module]}", line {number}, in {function}'

    def attribute(found: re.Match[str]) -> str:
        name = attributes.get(found[2])
        return f"{found[0]} ({name} in the source)" if name else found[0]

    return _MISSING_ATTRIBUTE.sub(attribute, _FRAME.sub(frame, text))
