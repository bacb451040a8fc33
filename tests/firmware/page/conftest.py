import pytest

from tests.firmware.page.support import FILES, ON_WIFI
from tools.simulator.prepare import merged


@pytest.fixture
def make_node(make_rig):
    """A rig named `shed` with its page on, on Wi-Fi with no broker."""

    def make(changes=None, scenario="solar", files=FILES, **options):
        rig = make_rig(merged(ON_WIFI, changes or {}), scenario, files=files, **options)
        return rig.steady(soc_pct=70, load_a=2)

    return make
