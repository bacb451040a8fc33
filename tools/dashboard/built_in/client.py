"""One client's connection to the built-in broker, from its login to its last will."""

import asyncio
import hmac
import logging
import re
import time
from dataclasses import dataclass, field
from typing import Any

from amqtt import mqtt
from amqtt.adapters import BufferReader, StreamReaderAdapter
from amqtt.errors import AMQTTError, CodecError, MQTTError, NoDataError
from amqtt.mqtt import connack
from amqtt.mqtt.packet import MQTTFixedHeader

from .exchange import Exchange, Message, Session

log = logging.getLogger(__name__)

_MQTT_3_1_1 = 4
_LOG_IN_S = 10
_LONGEST_LOGIN = 4096
_LONGEST_PACKET = 260 * 1024
_MOST_STRANGERS = 200
_MOST_UNSENT_BYTES = 32_000_000
_MISSED_KEEP_ALIVES = 1.5
_REFUSED_FILTER = 0x80
_FILTER = re.compile(r"(?:(?:[^+#/]*|\+)/)*(?:[^+#/]*|\+|#)")
_REFUSAL_SHOWN_S = 300
_BAD_PACKET = (AMQTTError, CodecError, MQTTError, NoDataError, ValueError)


@dataclass
class Door:
    """What every connection shares."""

    exchange: Exchange
    # None lets anyone in, as the demo does.
    user: str | None
    password: str | None = field(repr=False)
    clients: "dict[str, Client]" = field(default_factory=dict)
    # Connections that have not logged in yet.
    strangers: int = 0
    # The client that was last turned away, its address, and when that was first noted.
    refused: tuple[str, str, float] | None = None

    def admits(self, user: str | None, password: str | None) -> bool:
        given, wanted = f"{user}\0{password}", f"{self.user}\0{self.password}"
        return self.user is None or hmac.compare_digest(given.encode(), wanted.encode())

    def refusal(self) -> str:
        """A node with the wrong password cannot report that itself."""
        refused = self.refused
        if not refused or time.monotonic() - refused[2] > _REFUSAL_SHOWN_S:
            return ""
        return f"{refused[0][:64]!r} at {refused[1]} gave the wrong mqtt.user or mqtt.password"

    def note_refusal(self, client_id: str, address: str) -> None:
        if not self.refusal():
            self.refused = (client_id, address, time.monotonic())
            log.warning("The broker refused a login: %s.", self.refusal())


class Client:
    def __init__(
        self, door: Door, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._door, self._reader, self._writer = door, reader, writer
        self._id = ""
        self._will: Message | None = None
        # Messages at QoS 2 that were passed on, and may come again until they are released.
        self._unreleased: set[int] = set()

    async def serve(self) -> None:
        try:
            login = await self._read_login()
            session = self._log_in(login)
            patience_s = login.keep_alive * _MISSED_KEEP_ALIVES or None
            while session:
                packet = await self._read(_LONGEST_PACKET, patience_s)
                if self._door.clients.get(self._id) is not self or not self._take(packet, session):
                    break
        except (OSError, EOFError, *_BAD_PACKET):
            pass
        except asyncio.CancelledError:
            # The broker is stopping, which says nothing of the client.
            self._will = None
        finally:
            self.end()

    def end(self) -> None:
        door = self._door
        if door.clients.get(self._id) is self:
            del door.clients[self._id]
            door.exchange.leave(self._id)
            if self._will:
                door.exchange.publish(self._will)
        if self._writer.transport.get_write_buffer_size():
            # Closing would wait for ever on a client that has stopped reading.
            self._writer.transport.abort()
        self._writer.close()

    async def _read(self, longest: int, patience_s: float | None) -> Any:
        async with asyncio.timeout(patience_s):
            header = await MQTTFixedHeader.from_stream(StreamReaderAdapter(self._reader))
            if header is None or header.remaining_length > longest:
                raise EOFError
            body = await self._reader.readexactly(header.remaining_length)
        kind: Any = mqtt.packet_class(header)
        return await kind.from_stream(BufferReader(body), header)

    async def _read_login(self) -> Any:
        if self._door.strangers >= _MOST_STRANGERS:
            raise EOFError
        self._door.strangers += 1
        try:
            login = await self._read(_LONGEST_LOGIN, _LOG_IN_S)
        finally:
            self._door.strangers -= 1
        if not isinstance(login, mqtt.ConnectPacket):
            raise ValueError("a connection starts with its login")
        return login

    def _log_in(self, login: Any) -> Session | None:
        door = self._door
        if login.proto_level != _MQTT_3_1_1:
            self._write(mqtt.ConnackPacket.build(0, connack.UNACCEPTABLE_PROTOCOL_VERSION))
            return None
        if not door.admits(login.username, login.password):
            door.note_refusal(login.client_id, (self._writer.get_extra_info("peername") or "?")[0])
            self._write(mqtt.ConnackPacket.build(0, connack.NOT_AUTHORIZED))
            return None
        if login.will_flag:
            will = (login.will_topic, login.will_message, login.will_qos, login.will_retain_flag)
            self._will = _checked(*will)
        self._id = login.client_id
        if door.refused and door.refused[0] == self._id:
            door.refused = None
        # A node that restarts finds its old connection still open, and that one's will goes first.
        if earlier := door.clients.get(self._id):
            earlier.end()
        door.clients[self._id] = self
        session, resumed = door.exchange.join(self._id, not login.clean_session_flag)
        session.send = self._send
        self._write(mqtt.ConnackPacket.build(int(resumed), connack.CONNECTION_ACCEPTED))
        for packet_id, message in session.held.items():
            self._send(message, packet_id)
        return session

    def _take(self, packet: Any, session: Session) -> bool:
        """False ends the connection."""
        match packet:
            case mqtt.PublishPacket():
                self._publish(packet)
            case mqtt.PubackPacket():
                session.acknowledge(packet.packet_id)
            case mqtt.PubrelPacket():
                self._unreleased.discard(packet.packet_id)
                self._write(mqtt.PubcompPacket.build(packet.packet_id))
            case mqtt.SubscribePacket():
                self._subscribe(packet, session)
            case mqtt.UnsubscribePacket():
                self._unsubscribe(packet, session)
            case mqtt.PingReqPacket():
                self._write(mqtt.PingRespPacket.build())
            case mqtt.DisconnectPacket():
                self._will = None
                return False
            case _:
                return False
        return True

    def _publish(self, packet: Any) -> None:
        message = _checked(packet.topic_name, packet.data, packet.qos, packet.retain_flag)
        if packet.packet_id not in self._unreleased:
            self._door.exchange.publish(message)
        if packet.qos == 1:
            self._write(mqtt.PubackPacket.build(packet.packet_id))
        elif packet.qos == 2:
            self._unreleased.add(packet.packet_id)
            self._write(mqtt.PubrecPacket.build(packet.packet_id))

    def _subscribe(self, packet: Any, session: Session) -> None:
        asked = packet.payload.topics
        granted = {name: min(qos, 1) for name, qos in asked if name and _FILTER.fullmatch(name)}
        session.subscriptions |= granted
        codes = [granted.get(name, _REFUSED_FILTER) for name, _ in asked]
        self._write(mqtt.SubackPacket.build(packet.variable_header.packet_id, codes))
        for name in granted:
            self._door.exchange.send_retained(session, name)

    def _unsubscribe(self, packet: Any, session: Session) -> None:
        for name in packet.payload.topics:
            session.subscriptions.pop(name, None)
        self._write(mqtt.UnsubackPacket.build(packet.variable_header.packet_id))

    def _send(self, message: Message, packet_id: int | None) -> None:
        topic, payload, qos, retain = message.topic, message.payload, message.qos, message.retain
        self._write(mqtt.PublishPacket.build(topic, payload, packet_id, False, qos, retain))

    def _write(self, packet: Any) -> None:
        """Never waits, so a slow client holds up no other."""
        transport = self._writer.transport
        if transport.get_write_buffer_size() > _MOST_UNSENT_BYTES:
            transport.abort()
        if not transport.is_closing():
            transport.write(packet.to_bytes())


def _checked(topic: str | None, payload: bytes | None, qos: int, retain: bool) -> Message:
    if not topic or re.search(r"[+#\0]", topic) or len(topic) > _LONGEST_LOGIN or qos > 2:
        raise ValueError("MQTT does not allow this message")
    return Message(topic, bytes(payload or b""), min(qos, 1), retain)
