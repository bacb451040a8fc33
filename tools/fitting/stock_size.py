"""Tells a profile whose capacity nobody gave and no log showed."""

from pathlib import Path

from leadline.config import parse
from leadline.profiles import make_profile

from ..configs.config_file import read_for_board

UNTOLD = "Capacity: too little charge moves"


def has_stock_capacity(path: Path) -> bool:
    """For a file that `read_profile` has accepted."""
    document = parse(read_for_board(path))
    stock_ah = make_profile(document["battery"]).capacity_ah
    return UNTOLD in str(document.get("fit")) and abs(document["capacity_ah"] / stock_ah - 1) < 0.03
