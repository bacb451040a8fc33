"""The charge and the energy that a log holds, with no estimator's correction."""

import numpy as np

from ..logs.log import Block, Log


class Totals:
    """`ah` and `wh` each hold what went in, and what came out."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.ah, self.wh = np.zeros((2, 2))
        # The charge that moved in rows with no voltage, and so is not in `wh`.
        self.unweighed_ah = 0.0
        self._last = np.zeros((2, 1))

    def add(self, block: Block) -> None:
        now = np.nan_to_num([block.current_a, block.voltage_v])
        before = np.hstack([self._last, now[:, :-1]])
        self._last = now[:, -1:]
        own_ms = self.log.flowing_ms(block)
        for (amps, volts), elapsed_ms in ((now, own_ms), (before, block.elapsed_ms - own_ms)):
            moved_ah = np.maximum(0, [amps, -amps]) * elapsed_ms / 3.6e6
            self.ah += moved_ah.sum(axis=1)
            self.wh += moved_ah @ volts
            self.unweighed_ah += moved_ah[:, volts == 0].sum()
