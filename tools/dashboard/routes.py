"""The page, its JSON, the CSV export and the metrics."""

import mimetypes
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from flask import Blueprint, Flask, Response, abort, current_app, request
from prometheus_client import CollectorRegistry, generate_latest
from werkzeug.exceptions import HTTPException

from ..errors import Failure
from . import energy, events, export, guard, readings, views, wording
from .alerts.alerter import Alerter
from .broker import Subscriber
from .database import Database
from .fleet import MOST_NODES
from .messages import Fields
from .metrics import FleetCollector
from .node import Node, Sleep
from .recorder import Recorder

if TYPE_CHECKING:
    from .built_in.client import Door

API = "/api/v1"
_LATEST_TIME_S = 2**40
# How many are given unless asked.
_PERIODS = {"day": 31, "month": 12}
_MOST_PERIODS = 400
# Windows has no local time before 1970, and 400 months reach back 33 years.
_ENERGY_TIMES_S = (2**30, 2**33)
_LONGEST_REQUEST = 1024
_METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@dataclass(frozen=True)
class Routes:
    database: Database
    recorder: Recorder
    subscriber: Subscriber
    commands: bool
    demo: Blueprint | None
    alerter: Alerter | None = None
    built_in: "Door | None" = None

    def build_app(self, password: str | None) -> Flask:
        # Windows' registry may call scripts plain text, which browsers then refuse to run.
        mimetypes.add_type("text/javascript", ".js")
        app = Flask(__name__)
        app.config["MAX_CONTENT_LENGTH"] = _LONGEST_REQUEST
        guard.install(app, password)
        app.get("/")(self.page)
        app.get("/metrics")(self.metrics)
        app.get(f"{API}/fleet")(self.fleet)
        app.get(f"{API}/node")(self.node)
        app.get(f"{API}/history")(self.history)
        app.get(f"{API}/history.csv")(self.history_csv)
        app.get(f"{API}/energy")(self.energy)
        app.get(f"{API}/alerts")(self.alerts)
        app.post(f"{API}/alerts/test")(self.test_alerts)
        app.post(f"{API}/command")(self.command)
        if self.demo:
            app.register_blueprint(self.demo, url_prefix=API)
        app.register_error_handler(HTTPException, _as_json)
        return app

    def page(self) -> Response:
        return current_app.send_static_file("index.html")

    def metrics(self) -> Response:
        registry = CollectorRegistry()
        registry.register(FleetCollector(self.recorder, self.subscriber))
        return Response(generate_latest(registry), content_type=_METRICS_TYPE)

    def fleet(self) -> Fields:
        nodes, search = self.recorder.fleet.nodes(), request.args.get("search", "")
        limit = _whole_number("limit", MOST_NODES, 1, MOST_NODES)
        return views.fleet_view(nodes, time.time(), search, limit) | self._about()

    def node(self) -> Fields:
        node = self._named_node()
        count = _whole_number("events", 50, 0, events.MOST_KEPT + 1)
        with self.database.reader() as connection:
            listed = [views.event_view(e) for e in events.latest(connection, node.name, count)]
            stored = {"events": listed, "first_s": readings.first_time_s(connection, node.name)}
        held = {"held_commands": self.subscriber.held.views(node.name, time.time())}
        return views.node_view(node, time.time()) | stored | held | self._about()

    def history(self) -> Fields:
        node = self._named_node()
        end_s = _whole_number("end_s", node.clock_s(time.time()))
        start_s = _whole_number("start_s", max(0, end_s - readings.DAY_S), highest=end_s)
        points = _whole_number("points", 600, 1, 5000)
        with self.database.reader() as connection:
            return readings.chart(connection, node.name, start_s, end_s, points, node.interval_s)

    def history_csv(self) -> Response:
        name = self._named_node().name
        period = _whole_number("start_s", 0), _whole_number("end_s", _LATEST_TIME_S)
        response = Response(export.csv_chunks(self.database, name, *period), mimetype="text/csv")
        response.headers.set("Content-Disposition", "attachment", filename=export.file_name(name))
        return response

    def energy(self) -> Fields:
        node, by = self._named_node(), request.args.get("by", "day")
        if by not in _PERIODS:
            abort(400, "by must be day or month.")
        count = _whole_number("count", _PERIODS[by], 1, _MOST_PERIODS)
        end_s = _whole_number("end_s", node.clock_s(time.time()), *_ENERGY_TIMES_S)
        with self.database.reader() as connection:
            periods = energy.by_period(connection, node.name, by, count, end_s, _time_zone())
        return {"by": by, "periods": periods}

    def alerts(self) -> Fields:
        return (self.alerter.view() if self.alerter else {"targets": []}) | self._about()

    def test_alerts(self) -> tuple[Fields, int]:
        """Does not wait: each target's result comes to `alerts` when it has one."""
        if not self.alerter:
            abort(409, "Alerts are off. Start the dashboard with --alerts-file.")
        self.alerter.test()
        return self.alerts(), 202

    def command(self) -> tuple[Fields, int]:
        if not self.commands:
            abort(403, "Commands are off. Start the dashboard with --allow-commands.")
        node, wanted = self._named_node(), request.get_json(silent=True)
        if not isinstance(wanted, dict) or not isinstance(wanted.get("command"), str):
            abort(400, 'Send a JSON object with a "command".')
        now_s = time.time()
        try:
            if node.sleep and node.is_asleep(now_s):
                return self._hold(node, node.sleep, wanted, now_s), 202
            refusal = self.subscriber.command(node.name, wanted)
        except Failure as failure:
            abort(504, str(failure))
        if refusal:
            abort(409, f"The node refused: {wording.refusal(refusal)}")
        return {"ok": True}, 200

    def _hold(self, node: Node, sleep: Sleep, wanted: Fields, now_s: float) -> Fields:
        if node.state.get("commands") == 0:
            abort(409, "The node takes no commands. Turn on mqtt.commands in its config.")
        self.subscriber.hold(node.name, wanted, node.clock_s(now_s), sleep.patience_s)
        return {"held": True, "next_report_s": sleep.due_in_s(now_s)}

    def _named_node(self) -> Node:
        node = self.recorder.fleet.get(request.args.get("node", ""))
        return node or abort(404, "No node of that name has reported.")

    def _about(self) -> Fields:
        subscriber, recorder = self.subscriber, self.recorder
        about = {
            "broker": str(subscriber.broker),
            "broker_connected": subscriber.connected,
            "broker_problem": subscriber.problem,
            "history_problem": recorder.problem,
            "malformed": recorder.malformed,
            "last_malformed": recorder.last_malformed,
            "commands": self.commands,
            "demo": self.demo is not None,
            "built_in_broker": self.built_in is not None,
            "refused_login": self.built_in.refusal() if self.built_in else "",
            "alerts": self.alerter is not None,
            "alerts_stuck": self.alerter.failing() if self.alerter else [],
        }
        return {"dashboard": about}


def _whole_number(name: str, default: int, lowest: int = 0, highest: int = _LATEST_TIME_S) -> int:
    value = request.args.get(name, type=int) if name in request.args else default
    if value is None or not lowest <= value <= highest:
        abort(400, f"{name} must be a whole number from {lowest} to {highest}.")
    return value


def _time_zone() -> ZoneInfo | None:
    """None is this computer's own."""
    try:
        return ZoneInfo(request.args["zone"]) if "zone" in request.args else None
    except (KeyError, ValueError, OSError):
        abort(400, "zone must name a time zone, such as Europe/Oslo.")


def _as_json(error: HTTPException) -> tuple[Fields, int, list[tuple[str, str]]]:
    headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    return {"error": error.description}, error.code or 500, headers
