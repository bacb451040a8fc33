"""The messages of an update, and the file that holds the node's key.

A signed message is the version, its kind, the chip's id, the node's ticket, its number, an IV,
its content under AES-256-CBC with PKCS #7 padding, and an HMAC-SHA256 of all that. The node draws
a new ticket at each start and each offer, so an old message is never valid again.
"""

TRANSIENT = True

VERSION = 1
KEY_FILE = "update-key.json"
KEY_BYTES = 32
# Each of these, under an HMAC with the node's key, gives a key for that one purpose.
PURPOSES = (b"encrypt", b"sign", b"answer")

ASK = b"?"
OFFER = b"O"
PIECE = b"P"

CHIP_AT = 2
TICKET_AT = 8
NUMBER_AT = 16
IV_AT = 20
CONTENT_AT = 36
BLOCK_BYTES = 16
MAC_BYTES = 32
# An answer repeats the end of the message that it is to.
ECHO_BYTES = 8
