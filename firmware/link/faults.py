"""Why the link is down, as one of the reasons that docs/troubleshooting.md lists."""

import asyncio
import errno

# mbedTLS has a code of its own for a failed allocation in X.509, keys, curves and big numbers.
_OUT_OF_MEMORY = (errno.ENOMEM, -0x2880, -0x3F80, -0x4D80, -0x10)


class Down(Exception):
    """Its argument is the reason."""


def is_out_of_memory(fault: Exception) -> bool:
    return isinstance(fault, MemoryError) or (bool(fault.args) and fault.args[0] in _OUT_OF_MEMORY)


def reason_for(fault: Exception, otherwise: str) -> str:
    """Never the text of another's exception, which could quote a password."""
    if isinstance(fault, Down):
        return str(fault.args[0])
    if is_out_of_memory(fault):
        return "out-of-memory"
    if isinstance(fault, asyncio.TimeoutError):
        return "no-answer"
    if not isinstance(fault, (OSError, EOFError)):
        raise fault  # not the network's doing, so the supervisor raises the alarm
    return otherwise
