"""Why the link to the broker is down. The `low-memory` alarm can be the reason too."""

from leadline.catalogue import ATTENTION, ROUTINE, Table

PRECOMPUTED = True
TRANSIENT = True

LINK = Table()

NO_WIFI = LINK.declare(
    "no-wifi",
    ATTENTION,
    "No Wi-Fi",
    "The network was lost, or not joined in 20 s.",
    "Check its name and password. The ESP32 has only 2.4 GHz.",
)
NO_DNS = LINK.declare(
    "no-dns",
    ATTENTION,
    "Could not find the broker's address",
    "Its name could not be looked up in 15 s.",
    "Check `mqtt.host`.",
)
NO_CLOCK = LINK.declare(
    "no-clock",
    ATTENTION,
    "No date yet, which an encrypted connection needs",
    "The node is waiting for the time server.",
    "Check `wifi.time_server`, or fit a DS3231.",
)
BAD_CA_FILE = LINK.declare(
    "bad-ca-file",
    ATTENTION,
    "The node's certificate file is unusable",
    "It is missing, or holds no certificate.",
    "Check `mqtt.ca_file`, then run `leadline flash --config config.json`.",
)
UNREACHABLE = LINK.declare(
    "unreachable",
    ATTENTION,
    "Could not reach the broker",
    "Nothing took the connection, or it was closed before the log-in.",
    "Check `mqtt.host` and `mqtt.port`, and that the broker runs.",
)
TLS_FAILED = LINK.declare(
    "tls-failed",
    ATTENTION,
    "The encrypted connection to the broker failed",
    "Its certificate has another CA, another name or wrong dates, or the port does not speak TLS.",
    "Check `mqtt.ca_file`, `mqtt.host` and `mqtt.port`.",
)
LOGIN_REFUSED = LINK.declare(
    "login-refused",
    ATTENTION,
    "The broker refused the login",
    advice="Check `mqtt.user` and `mqtt.password`.",
)
BROKER_REFUSED = LINK.declare(
    "broker-refused",
    ATTENTION,
    "The broker turned the node away",
    "The login was not the reason.",
    "Read the broker's log.",
)
NO_ANSWER = LINK.declare(
    "no-answer",
    ATTENTION,
    "The broker went quiet",
    "It fell silent, or stopped reading.",
    "Check the broker, and the Wi-Fi's signal.",
)
CONNECTION_LOST = LINK.declare(
    "connection-lost",
    ATTENTION,
    "Lost the broker",
    "The connection was closed.",
    "If it keeps happening, look for another client with the same `node.name`.",
)
BAD_PACKET = LINK.declare(
    "bad-packet",
    ATTENTION,
    "The broker sent something that the node cannot read",
    advice="Check that `mqtt.port` is for MQTT, not WebSockets.",
)
OUT_OF_MEMORY = LINK.declare(
    "out-of-memory",
    ATTENTION,
    "The node ran out of memory while connecting",
    "That is most likely in a TLS handshake.",
    "Keep one certificate in the CA file, leave out parts, or use a board with PSRAM.",
)
SUBSCRIPTION_REFUSED = LINK.declare(
    "subscription-refused",
    ATTENTION,
    "The broker will not pass messages to the node",
    "The link is up, but gets no commands, or not Home Assistant's status.",
    "Check the broker's access rules.",
)
REDIRECTED = LINK.declare(
    "redirected", ROUTINE, "Sent to another broker", "Blynk named another server."
)
