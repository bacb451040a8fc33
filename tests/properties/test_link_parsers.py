"""Whatever a broker sends, the node's two parsers give a clean result or a clean refusal."""

import json
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.firmware.link.support import strict_json
from tests.rig import Rig
from tests.unruly_broker import message, packet
from tools.build.image import linked_firmware

TOPIC = b"leadline/shed/command"

scalars = st.none() | st.booleans() | st.integers(-(10**15), 10**15) | st.text(max_size=6)
scalars |= st.floats(allow_nan=False, allow_infinity=False)
requests = st.dictionaries(st.sampled_from(["id", "command", "soc_pct", 'a"\\']), scalars)
texts = st.builds(
    json.dumps, requests, ensure_ascii=st.booleans(), indent=st.sampled_from([None, 1])
)
pieces = [bytes([byte]) for byte in b'{}[]":,\\ \n\0-.e01u\xc0\xa0\xed\xff'] + [b"", b"\\ud800"]


@st.composite
def damaged(draw, sound):
    content = draw(sound)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        piece = draw(st.sampled_from(pieces))
        content = content[:at] + piece + content[at + draw(st.integers(0, 1)) :]
    return content


payloads = texts.map(str.encode) | damaged(texts.map(str.encode)) | st.binary(max_size=20)
messages = st.builds(message, st.just(TOPIC), payloads, st.integers(0, 7), st.binary(max_size=2))
packets = messages | st.builds(packet, st.integers(0, 255), st.binary(max_size=8))


@pytest.fixture(scope="module")
def rig(tmp_path_factory, board_image):
    """With a stream that never has to wait."""

    async def at_once(*_):
        pass

    rig = Rig(tmp_path_factory.mktemp("flash"), board_image)
    vars(rig.chip.modules["asyncio"]).update(sleep_ms=at_once, StreamReader=lambda stream: stream)
    return rig


class Stream:
    def __init__(self, content):
        self.content, self.written, self.longest_read = content, b"", 0

    async def readexactly(self, count):
        self.longest_read = max(self.longest_read, count)
        if count > len(self.content):
            raise EOFError
        data, self.content = self.content[:count], self.content[count:]
        return data

    def write(self, data):
        self.written += data

    async def drain(self):
        pass


def listen(rig, content):
    """What the connection's reader makes of these bytes."""
    taken, stream = [], Stream(content)
    client = rig.runtime.load("umqtt.simple").MQTTClient(b"shed", "")
    connection = rig.module("firmware.link.mqtt.connection").Connection(stream, client)
    while True:
        try:
            connection.receive().send(None)
        except StopIteration as received:
            taken.append(received.value[1:])
        except Exception as ending:
            return taken, stream, ending


@given(st.lists(packets | damaged(packets) | st.binary(max_size=8), max_size=4).map(b"".join))
def test_any_bytes_end_cleanly_and_within_the_cap(rig, content):
    _, stream, ending = listen(rig, content)
    assert isinstance(ending, EOFError) or ending.args == ("bad-packet",)
    assert stream.longest_read <= 700


@given(st.lists(st.tuples(st.integers(0, 20_000), st.booleans(), st.booleans()), max_size=4))
def test_messages_of_any_size_keep_the_stream_in_step(rig, wanted):
    sent = [
        message(TOPIC, size * b"x", 2 * acknowledged + retained, b"\x01\x02" * acknowledged)
        for size, acknowledged, retained in wanted
    ]
    taken, stream, ending = listen(rig, b"".join(sent))
    assert isinstance(ending, EOFError) and stream.longest_read <= 700
    assert [(min(len(payload), 513), retained) for payload, retained in taken] == [
        (min(size, 513), retained) for size, _, retained in wanted
    ]
    assert stream.written == b"\x40\x02\x01\x02" * sum(case[1] for case in wanted)


@given(requests)
def test_a_flat_object_is_read_as_it_was_written(rig, request):
    request.pop("command", None)
    parsed, refusal = rig.module("firmware.link.commands.parsing").parse(
        json.dumps(request).encode()
    )
    assert "id must" in refusal if isinstance(request.get("id"), bool) else parsed == request


ON_MICROPYTHON = """
import sys
class Anything:
    def __getattr__(self, name): return object
for name in ("esp32", "machine", "network", "ntptime"): sys.modules[name] = Anything()
from {parse[0]} import {parse[1]} as parse
from {encode[0]} import {encode[1]} as encode
while line := sys.stdin.readline():
    request, refusal = parse(bytes.fromhex(line.strip()))
    print(encode([request.get("id"), request.get("command"), refusal]).encode().hex())
    sys.stdout.flush()
"""


@pytest.fixture(scope="module")
def parse_on_micropython(micropython, board_image):
    places = linked_firmware().globals
    program = ON_MICROPYTHON.format(
        parse=places["firmware.link.commands.parsing:parse"],
        encode=places["firmware.link.encoding:encode"],
    )
    with subprocess.Popen(
        [micropython, "-c", program],
        env={"MICROPYPATH": f".frozen:{board_image}"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def parse(payload):
            print(payload.hex(), file=process.stdin, flush=True)
            return strict_json(bytes.fromhex(process.stdout.readline()))

        yield parse


@given(st.lists(payloads, min_size=8, max_size=8))
def test_micropython_takes_only_json_and_can_always_reply(parse_on_micropython, batch):
    for payload in batch:
        if not parse_on_micropython(payload)[2]:
            assert isinstance(strict_json(payload), dict)
