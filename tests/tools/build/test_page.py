"""The node's page, as the build packs it."""

import gzip
import re
from collections import Counter

from leadline.catalogue.index import ALARMS
from tools.build.page import PAGE_FILE, page_files, page_html
from tools.build.page.joining import join_scripts

# LittleFS keeps a few bytes of each block for its own links.
BLOCK_BYTES = 4096 - 8


def test_it_is_one_undated_file_of_eight_blocks_that_needs_nothing_else():
    (packed,) = page_files().values()
    assert list(page_files()) == [PAGE_FILE] and len(packed) <= 8 * BLOCK_BYTES
    assert packed[4:8] == bytes(4)
    page = gzip.decompress(packed).decode()
    assert not re.findall(r"""(?:src|href)=["'](?!data:)|@import|^import """, page, re.MULTILINE)
    assert all(alarm.headline in page for alarm in ALARMS.values())


def test_no_two_of_its_modules_declare_one_name(monkeypatch):
    monkeypatch.setattr("tools.build.page.joining._bare", str)
    script = page_html.__wrapped__()
    names = Counter(re.findall(r"^(?:async )?(?:function|const|let) (\w+)", script, re.MULTILINE))
    assert names["batteryTab"] and max(names.values()) == 1


def test_a_module_comes_once_and_after_those_that_it_imports(tmp_path):
    (tmp_path / "a.js").write_text(
        'import { c } from "./c.js";\nimport {\n  b,\n} from "./b.js";\nb(c);'
    )
    (tmp_path / "b.js").write_text(
        'import { c } from "./c.js";\n/** Two\n * lines. */\nexport let b;'
    )
    (tmp_path / "c.js").write_text('// Says where.\nexport const c = "http://x/*y*/";')
    assert join_scripts("./a.js", {".": tmp_path}) == 'const c = "http://x/*y*/";\nlet b;\nb(c);'
