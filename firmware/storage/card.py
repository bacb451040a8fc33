"""A microSD card on the SPI pins of the config's `log` section."""

import machine
import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MOUNT_POINT = "/sd"
_SPI_SLOT = 2
# The default of 20 MHz is too fast for jumper wires.
_CLOCK_HZ = 4_000_000


class Card:
    def __init__(self, settings: "dict[str, Any]") -> None:
        self._pins = {name: settings[name + "_pin"] for name in ("sck", "mosi", "miso", "cs")}
        self._slot: Any = None

    def mount(self) -> None:
        """Starts afresh, as a card that was out needs. Raises OSError with none, or no FAT."""
        self.unmount()
        self._slot = machine.SDCard(slot=_SPI_SLOT, freq=_CLOCK_HZ, **self._pins)
        try:
            vfs.mount(self._slot, MOUNT_POINT)
        except OSError:
            self.unmount()
            raise

    def unmount(self) -> None:
        try:
            vfs.umount(MOUNT_POINT)
        except OSError:
            pass  # it was not mounted
        if self._slot:
            # The SPI bus cannot be opened again until this frees it.
            self._slot.deinit()
            self._slot = None
