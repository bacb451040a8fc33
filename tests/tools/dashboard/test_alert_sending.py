"""Alerts through the real Apprise, to receivers on loopback."""

import io
import logging
import socket
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from tests.brokers import HOST, free_port, wait_until
from tests.tools.dashboard.receivers import Mailbox, Receiver
from tests.tools.dashboard.support import NOW_S, event, state
from tools.dashboard.alerts import courier
from tools.dashboard.alerts.alerter import Alerter
from tools.dashboard.alerts.targets import Target, read_targets
from tools.errors import BadInput

CUT = state(load_connected=0, load_reason="soc-low")
TOLD = ["shed: The load is cut off"]
CONNECTED = SimpleNamespace(connected=True)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    look_up, strays = socket.getaddrinfo, []

    def guarded(host, *arguments, **options):
        if host != HOST:
            strays.append(host)
            raise socket.gaierror
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setattr(socket, "getfqdn", lambda *_: "test.invalid")
    monkeypatch.setattr(courier, "_FIRST_RETRY_S", 0.02)
    yield
    assert strays == []


@pytest.fixture
def logged(caplog):
    """What reaches the root, as the command logs it. `caplog` taps silenced loggers too."""
    caplog.set_level(logging.DEBUG)
    handler = logging.StreamHandler(io.StringIO())
    logging.root.addHandler(handler)
    yield handler.stream.getvalue
    logging.root.removeHandler(handler)


@contextmanager
def alerting(bench, *urls):
    targets = [Target(url, number, "a test") for number, url in enumerate(urls, 1)]
    alerter = Alerter(bench.database, bench.recorder.fleet, CONNECTED, targets)
    alerter.start()
    try:
        yield alerter
    finally:
        alerter.stop()


def tell(bench, alerter, message=CUT, node="shed"):
    bench.send("state", message, node)
    alerter.look(time.time())


def is_idle(alerter):
    return not any(target["waiting"] for target in alerter.view()["targets"])


def test_json_ntfy_and_mail_all_get_it_and_a_name_stays_text(bench, receiver):
    name = "<b>å*\r\nBcc: x"
    with Mailbox() as mailbox:
        mail = f"mailto://{mailbox.address}?from=node@example.org&to=me@example.org&format=html"
        urls = [f"json://{receiver.address}", f"ntfy://{receiver.address}/cabin", mail]
        with alerting(bench, *urls) as alerter:
            tell(bench, alerter, CUT | {"load_reason": "<i>x</i>"}, name)
            wait_until(lambda: is_idle(alerter))
    title = "<b>å*  Bcc: x: The load is cut off"
    assert receiver.titles() == [title, title]
    assert {posted.get("topic") for posted in receiver.taken} == {None, "cabin"}
    assert "http" not in str(receiver.taken)
    (letter,) = mailbox.taken
    assert letter["Bcc"] is None and letter["Subject"].split() == title.split()
    assert "&lt;i&gt;x" in letter.get_body(("html",)).get_content()


def test_each_target_is_retried_on_its_own_and_over_a_restart(bench, receiver):
    with Receiver() as failing:
        failing.status = 503
        urls = [f"json://{failing.address}", f"json://{receiver.address}"]
        with alerting(bench, *urls) as alerter:
            tell(bench, alerter)
            wait_until(lambda: failing.tries > 2 and receiver.taken)
            assert alerter.failing() == ["JSON (URL 1)"]
            assert "error 503" in alerter.view()["targets"][0]["problem"]
        failing.status = 200
        with alerting(bench, *reversed(urls)) as alerter:
            tell(bench, alerter)
            wait_until(lambda: is_idle(alerter))
    assert failing.titles() == receiver.titles() == TOLD


def test_a_corrected_url_gets_what_the_wrong_one_missed(bench, receiver):
    with alerting(bench, f"json://{HOST}:{free_port()}") as alerter:
        tell(bench, alerter)
    with alerting(bench, f"json://{receiver.address}") as alerter:
        wait_until(lambda: is_idle(alerter))
    assert receiver.titles() == TOLD


def test_a_service_that_hangs_holds_up_nothing(bench, receiver):
    with Receiver() as slow, ExitStack() as stack:
        slow.answering.clear()
        urls = [f"json://{slow.address}", f"json://{receiver.address}"]
        alerter = stack.enter_context(alerting(bench, *urls))
        stack.callback(slow.answering.set)
        for node in ("shed", "barn"):
            tell(bench, alerter, node=node)
            wait_until(lambda: node in str(receiver.titles()))  # noqa: B023
        assert slow.taken == []
        slow.answering.set()
        wait_until(lambda: is_idle(alerter))
    assert slow.titles() == receiver.titles()


def test_a_pile_of_alerts_goes_as_one(bench, receiver):
    for number in range(40):
        bench.send("state", CUT, f"mast-{number}")
    with alerting(bench, f"json://{receiver.address}") as alerter:
        alerter.look(time.time())
        wait_until(lambda: is_idle(alerter))
    assert receiver.titles() == ["40 alerts from Leadline"]


def test_an_event_counts_once_however_often_it_comes_and_old_ones_never(bench, receiver):
    undone = event(kind="update", reason="undone")
    bench.send("event", undone | {"uptime_s": 1, "time_s": NOW_S - 499})
    for _ in range(2):
        with alerting(bench, f"json://{receiver.address}") as alerter:
            bench.send("event", undone)
            alerter.look(time.time())
            wait_until(lambda: is_idle(alerter))
    assert len(receiver.taken) == 1


def test_alerts_go_out_while_the_history_cannot_be_written(bench, receiver):
    with alerting(bench, f"json://{receiver.address}") as alerter:
        with bench.database.writer as file:
            file.execute(
                "CREATE TRIGGER full BEFORE UPDATE ON alerts BEGIN SELECT raise(FAIL, 'full'); END"
            )
        for _ in range(2):
            tell(bench, alerter)
            wait_until(lambda: is_idle(alerter))
    assert receiver.titles() == TOLD


def test_a_url_reaches_no_log_page_or_file(bench, receiver, logged, capfd):
    receiver.status = 401
    urls = [
        f"ntfy://s3cret:s3cret@{receiver.address}/s3cret",
        f"json://{HOST}:{free_port()}/s3cret",
    ]
    with alerting(bench, *urls) as alerter:
        tell(bench, alerter)
        wait_until(lambda: len(alerter.failing()) == 2)
        shown = str(alerter.view())
    assert "error 401 (Unauthorized)" in shown and "could not be reached" in logged()
    stored = "".join(bench.database.writer.iterdump())
    assert "s3cret" not in shown + stored + logged() + str(capfd.readouterr())


@pytest.mark.parametrize(
    "line",
    [
        "s3cret",
        "nosuch://s3cret",
        "tgram://s3cret",
        "ntfy://",
        # Apprise would publish each of these on ntfy.sh.
        "ntfy://localhost:8080?x=s3cret",
        "ntfy://my server/s3cret",
        f"ntfy://{HOST}",
        f"json://{HOST}/s3cret json://{HOST}",
    ],
)
def test_a_malformed_url_is_refused_by_its_line_and_not_quoted(tmp_path, logged, line):
    (tmp_path / "alerts").write_text(f"# mine\njson://{HOST}\n{line}\n")
    with pytest.raises(BadInput, match="line 3 of") as error:
        read_targets(tmp_path / "alerts")
    assert "s3cret" not in str(error.value).replace(str(tmp_path), "") + logged()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_urls_are_read_as_people_save_them_and_there_is_no_default(tmp_path, monkeypatch, encoding):
    assert read_targets(None) == []
    text = f' json://{HOST} \r\n\r\n"json://{HOST}"\r\nntfy://{HOST}/a\r\n'
    (tmp_path / "alerts").write_bytes(text.encode(encoding))
    monkeypatch.setenv("LEADLINE_ALERTS", text)
    for source in (tmp_path / "alerts", None):
        assert [target.name for target in read_targets(source)] == ["JSON (URL 1)", "ntfy (URL 2)"]
