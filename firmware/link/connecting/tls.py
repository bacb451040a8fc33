"""TLS that takes only a broker with the right name, certified by the user's CA."""

import ssl
from binascii import a2b_base64

from firmware.link.faults import Down, is_out_of_memory
from firmware.storage.files import read_bytes
from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PEM_START = b"-----BEGIN CERTIFICATE-----"


def wrap(sock: "Any", host: str, ca_file: str) -> "Any":
    """The handshake is left to the first write."""
    context: Any = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_mode = ssl.CERT_REQUIRED
    try:
        for certificate in _certificates(read_bytes(ca_file)):
            context.load_verify_locations(cadata=certificate)
    except (OSError, ValueError) as error:
        # MicroPython calls a certificate invalid when there is no memory to parse it, too.
        starved = is_out_of_memory(error) or not memory.has_room(0)
        raise Down("out-of-memory" if starved else "bad-ca-file")
    return context.wrap_socket(sock, server_hostname=host, do_handshake_on_connect=False)


def _certificates(content: bytes) -> list[bytes]:
    """Each one as DER, since not every build of mbedTLS reads PEM."""
    # Windows may have saved it as UTF-16.
    blocks = content.replace(b"\0", b"").split(_PEM_START)[1:]
    return [a2b_base64(block.split(b"-")[0]) for block in blocks] or [content]
