"""What the papers' methods need to tell a steady current from a noisy one."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile

# C/500 moves a lead-acid cell's voltage by about a point's worth.
_REST_C = 0.002


def rest_current_a(profile: "Profile", settings: "dict[str, Any]") -> float:
    given: float | None = settings["rest_current_a"]
    return _REST_C * profile.capacity_ah if given is None else given


class BlockMean:
    """The mean of a quantity over each block of at least `length_ms`."""

    def __init__(self, length_ms: int) -> None:
        self.length_ms = length_ms
        # Of the last whole block.
        self.mean = 0.0
        self.span_ms = 0
        self.restart()

    def restart(self) -> None:
        self._sum = 0.0
        self._elapsed_ms = 0

    def add(self, value: float, elapsed_ms: int) -> bool:
        """True when this sample completes a block."""
        self._sum += value * elapsed_ms
        self._elapsed_ms += elapsed_ms
        if self._elapsed_ms < self.length_ms:
            return False
        self.mean, self.span_ms = self._sum / self._elapsed_ms, self._elapsed_ms
        self.restart()
        return True
