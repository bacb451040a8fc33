from contextlib import ExitStack

import pytest

from tests.brokers import HOST, Mosquitto
from tests.tools.dashboard.receivers import Receiver
from tests.tools.dashboard.support import Bench
from tools.dashboard import kept
from tools.dashboard.broker import Broker
from tools.dashboard.server import claim_port
from tools.dashboard.service import running_dashboard


@pytest.fixture(autouse=True)
def own_surroundings(tmp_path, monkeypatch):
    """Neither the developer's alerts, nor their proxy, nor their data folder."""
    monkeypatch.delenv("LEADLINE_ALERTS", raising=False)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("JOURNAL_STREAM", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr(kept, "user_data_path", lambda name, **_: tmp_path / "data" / name)


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path / "history.sqlite")
    yield bench
    bench.database.close()


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def node(broker):
    """A client that stands in for nodes, and hears their commands."""
    with broker.client("leadline/+/command") as client:
        yield client


@pytest.fixture
def start_dashboard(tmp_path):
    """Starts one in this process, and gives its address. `.stop()` stops it early."""
    with ExitStack() as stack:

        def start(broker, **options):
            source = Broker(HOST, broker.port)
            listener = stack.enter_context(claim_port(HOST, 0))
            history = tmp_path / "history.sqlite"
            return stack.enter_context(running_dashboard(source, history, listener, **options))

        start.stop = stack.close
        yield start
