"""Follows the simulated board's states, and puts what they draw on the plant."""

from .supply import JOINED, JOINING, OFF, Supply

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..session import Session


class DrainMeter:
    """Sleep, the radio and the coils count to the microsecond, and the screen by the second."""

    def __init__(self, board: "Session") -> None:
        self._board = board
        self._supply = Supply(board.config, board.job["seed"])
        # All that the node has taken from the battery.
        self.taken_ah = 0.0
        self._energy_j = 0.0
        self._counted_us = self._settled_us = board.clock.now_us
        self._coils = {"charge": 0, "load": 0}
        # A state is costed once.
        self._powers_w: dict[tuple[object, ...], float] = {}
        board.chip.on_load_change.append(self._count)
        board.chip.on_output.append(lambda gpio: self._count())

    def settle(self) -> None:
        """Call before each step of the plant."""
        board = self._board
        self._count()
        seconds = (board.clock.now_us - self._settled_us) / 1e6
        if seconds:
            node_a = self._supply.battery_a(self._energy_j / seconds, board.plant.battery.voltage_v)
            board.plant.node_a = 0.0 if board.is_dark() else node_a
            self.taken_ah += board.plant.node_a * seconds / 3600
            self._energy_j, self._settled_us = 0.0, board.clock.now_us

    def _count(self) -> None:
        """The time up to now, at the states that held through it."""
        board = self._board
        chip, network, now_us = board.chip, board.network, board.clock.now_us
        radio = OFF if not network.radio_on else JOINED if network.is_joined() else JOINING
        if network.access_point.on and radio != JOINED and not network.station.wanted:
            radio = JOINED
        screen = bool(board.display and board.display.is_lit())
        led = bool(chip.outputs.get(board.config["display"]["led_pin"]))
        coils = self._coils
        state = (chip.asleep, radio, screen, led, coils["charge"], coils["load"])
        if state not in self._powers_w:
            self._powers_w[state] = self._supply.battery_w(
                not chip.asleep, radio, screen, led, coils
            )
        self._energy_j += self._powers_w[state] * (now_us - self._counted_us) / 1e6
        self._counted_us = now_us
        for name, relay in board.harness.relays.items():
            coils[name] = relay.coils_on
