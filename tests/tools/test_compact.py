from tools.build.compact import compact

BASE = """
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any
_STEP_MS = 250
class Base:
    def __init__(self):
        self._count_ms = 0
        self._known_to_child = 1
    def advance(self, step_ms=_STEP_MS):
        self._count_ms += step_ms
        return self._count_ms + self._bonus()
    def _bonus(self):
        return 0
"""
CHILD = """
from base import Base
class Child(Base):
    def _bonus(self):
        self._own = self._known_to_child * 5
        return self._own
"""


def test_private_names_shrink_and_behaviour_stays():
    small = compact({"base": BASE, "child": CHILD})
    for gone in ("TYPE_CHECKING", "_count_ms", "_STEP_MS"):
        assert gone not in small["base"]
    assert "const(250)" in small["base"]
    scope = {"const": lambda value: value}
    exec(small["base"] + small["child"].replace("from base import Base", ""), scope)
    child = scope["Child"]()
    assert (child.advance(), child.advance(step_ms=50)) == (255, 305)


def test_a_swap_gains_no_brackets():
    swap = "a, b = b if a else 0, (a, 1)\n"
    assert compact({"m.py": swap})["m.py"].endswith("= b if a else 0, (a, 1)\n")
