import json

import pytest

from tools.configs.profile_file import profile_text, read_profile
from tools.errors import BadInput

DOCUMENT = {
    "version": 1,
    "battery": "agm",
    "rate_cubic": [1e-07, -1.5, 2, 0.9],
    "fit": {"a": ["b"]},
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_is_written_reads_back(tmp_path, encoding):
    text = profile_text(DOCUMENT)
    assert json.loads(text) == DOCUMENT and '"rate_cubic": [1e-07, -1.5, 2, 0.9],' in text
    (tmp_path / "p.json").write_text(text, encoding)
    assert read_profile(tmp_path / "p.json")["rate_cubic"] == (1e-07, -1.5, 2, 0.9)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"time_s,voltage_v\n", "p.json is not a profile .* line 1"),
        (b"\xff\x00\xfe", "save it as UTF-8"),
        (b"[" * 10_000, "nest too deeply"),
        (b" " * 20_000, "over 16384 bytes"),
        (b'{"version": 1, "battery": "agm", "cells": 6, "cells": 12}', "cells is given twice"),
        (b'{"version": 1, "battery": "agm", "capacity_ah": -1}', "capacity_ah"),
        (None, "No such file"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_named(tmp_path, content, cause):
    if content:
        (tmp_path / "p.json").write_bytes(content)
    with pytest.raises(BadInput, match=cause):
        read_profile(tmp_path / "p.json")
