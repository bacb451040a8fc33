"""A lasting connection to a broker, which says in plain words why it is down."""

import ssl
import sys
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from ..errors import BadInput

_KEEP_ALIVE_S = 20
_LONGEST_BACK_OFF_S = 10
_LOGIN_REFUSALS = ("Not authorized", "Bad user name or password")


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: bool = False
    ca_file: Path | None = None

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Connection:
    """Reconnects for ever, and subscribes to `topics` at QoS 1 each time.

    The broker may refuse `optional_topics`. It holds messages for a `persistent` connection
    while that is away, and sends each again until it has been passed to `acknowledge`.
    `on_change` is told of each new problem, and of "" on connecting. `will` is a topic and the
    payload that the broker retains there if the connection breaks.
    """

    def __init__(
        self,
        broker: Broker,
        client_id: str,
        topics: Sequence[str],
        on_message: Callable[[MQTTMessage], None],
        persistent: bool = False,
        optional_topics: Sequence[str] = (),
        on_change: Callable[[str], None] = lambda problem: None,
        will: tuple[str, bytes] | None = None,
    ) -> None:
        self.broker = broker
        self.connected = False
        # Why it is not connected, and whether that takes a change of settings to mend.
        self.problem = ""
        self.refused = False
        self.first_attempt_over = threading.Event()
        self._topics, self._optional_topics = topics, optional_topics
        self._on_change = on_change
        self._client = client = Client(
            CallbackAPIVersion.VERSION2,
            client_id,
            clean_session=not persistent,
            manual_ack=persistent,
        )
        if broker.user:
            client.username_pw_set(broker.user, broker.password)
        if will:
            client.will_set(*will, qos=1, retain=True)
        if broker.tls:
            client.tls_set_context(_tls_context(broker.ca_file))
        client.reconnect_delay_set(1, _LONGEST_BACK_OFF_S)
        client.on_connect = self._on_connect
        client.on_connect_fail = self._on_connect_fail
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = self._on_disconnect
        client.on_message = lambda _client, _data, message: on_message(message)

    def start(self) -> None:
        self._client.connect_async(self.broker.host, self.broker.port, _KEEP_ALIVE_S)
        self._client.loop_start()

    def stop(self) -> None:
        self._client.on_disconnect = None
        self._client.disconnect()
        self._client.loop_stop()

    def publish(self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False) -> None:
        self._client.publish(topic, payload, qos, retain)

    def acknowledge(self, message: MQTTMessage) -> None:
        self._client.ack(message.mid, message.qos)

    def _on_connect(
        self, client: Client, _data: Any, _flags: Any, reason: ReasonCode, _: Any
    ) -> None:
        if not reason.is_failure:
            client.subscribe([(topic, 1) for topic in (*self._topics, *self._optional_topics)])
        elif str(reason) not in _LOGIN_REFUSALS:
            self._report(f"it refused the connection ({reason})")
        elif self.broker.user:
            self._report("it refused the user name or password", refused=True)
        else:
            self._report("it wants a login: give --broker-user and a password", refused=True)

    def _on_connect_fail(self, *_: Any) -> None:
        # Paho calls this while it handles the error, but does not pass it on.
        error = sys.exception()
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = error.verify_message.rstrip(".")
            self._report(f"its certificate is not trusted ({cause}); see --ca-file", refused=True)
        elif self.broker.tls and isinstance(error, ssl.SSLError | ConnectionResetError):
            self._report("the TLS handshake failed; is this its TLS port?")
        else:
            self._report(str(getattr(error, "strerror", None) or error).lower())

    def _on_subscribe(
        self, _client: Client, _data: Any, _id: int, reasons: list[ReasonCode], _: Any
    ) -> None:
        for topic, reason in zip(self._topics, reasons, strict=False):
            if reason.is_failure:
                self._report(f"it does not let this user subscribe to {topic}", refused=True)
                return
        self._report("")

    def _on_disconnect(self, *_: Any) -> None:
        if self.connected:
            self._report("the connection was lost")
        elif not self.problem:
            self._report("it hung up" + ("" if self.broker.tls else "; does it need --tls?"))

    def _report(self, problem: str, refused: bool = False) -> None:
        is_news = problem != self.problem or not problem
        # A refusal at the start is the command's one error message.
        is_news = is_news and (self.first_attempt_over.is_set() or not refused)
        self.connected, self.problem, self.refused = not problem, problem, refused
        if is_news:
            self._on_change(problem)
        self.first_attempt_over.set()


def _tls_context(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except ssl.SSLError:
        raise BadInput(f"{ca_file} holds no certificate in PEM form") from None
    except OSError as error:
        raise BadInput(f"{ca_file}: {error.strerror}") from None
