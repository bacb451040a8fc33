"""Feeds a log to one method, a block of rows at a time."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from leadline.battery import Profile
from leadline.config import ConfigError, resolve
from leadline.estimators import METHODS, make_estimator, unsuited
from leadline.history import History
from leadline.sample import Sample

from ..errors import BadInput
from ..logs.log import Block, Log
from ..logs.spool import Array

VOLTAGE_METHODS = ("adaptive", "ocv", "sensorless")


class Trace(NamedTuple):
    """What a method made of each row, with NaN for None."""

    soc_pct: Array
    soc_low_pct: Array
    soc_high_pct: Array
    current_a: Array
    cells_soc_pct: Array


def methods_for(log: Log, profile: Profile) -> tuple[str, ...]:
    methods = METHODS if log.has_current else VOLTAGE_METHODS
    return tuple(method for method in methods if not unsuited(method, profile.battery))


def estimator_settings(method: str, rated_hours: float | None) -> dict[str, Any]:
    """The node's own check of these settings, with its complaint put to the flag."""
    try:
        return resolve({"estimator": {"method": method, "rated_hours": rated_hours}})["estimator"]
    except ConfigError as error:
        key, _, problem = error.problems[0].removeprefix("estimator.").partition(":")
        raise BadInput(f"--{key.replace('_', '-')}{problem}") from None


class Run:
    """The log's reference column never reaches the estimator."""

    def __init__(
        self,
        log: Log,
        profile: Profile,
        method: str,
        initial_soc: float | None = None,
        rated_hours: float | None = None,
    ) -> None:
        settings = estimator_settings(method, rated_hours)
        if why := unsuited(method, profile.battery):
            raise BadInput(f"--method {why}")
        if method not in methods_for(log, profile):
            raise BadInput(
                f"{log.path}: {method} needs a current, and the log has none; "
                f"give --current-column, or use {', '.join(methods_for(log, profile))}"
            )
        self.log, self.profile, self.method = log, profile, method
        self.estimator = make_estimator(profile, dict(settings, unhurried=True))
        if initial_soc is not None:
            if not 0 <= initial_soc <= 100:
                raise BadInput("--initial-soc must be from 0 to 100")
            self.estimator.set_soc(initial_soc)
        self.history = History(profile)
        self.syncs: Counter[str] = Counter()
        self.cell_count = (
            log.cell_count if profile.lithium and log.cell_count == profile.cells else 0
        )
        self._sample = Sample(0, None, None)

    def __iter__(self) -> Iterator[tuple[Block, Trace]]:
        for block in self.log.blocks():
            yield block, self._feed(block)

    def _feed(self, block: Block) -> Trace:
        update, record, sample = self.estimator.update, self.history.update, self._sample
        cell_count, flowing = self.cell_count, self.log.flowing_ms(block).astype(int).tolist()
        results: list[float | None] = []
        for row, own_ms in zip(block.rows(), flowing, strict=True):
            _, elapsed_ms, voltage_v, current_a, temperature_c, _, cells_v, gap = row
            if gap:
                self.estimator.skip_gap()
            elif elapsed_ms > own_ms:
                sample.elapsed_ms = elapsed_ms - own_ms
                record(sample, update(sample))
            sample.elapsed_ms, sample.temperature_c = own_ms, temperature_c
            sample.voltage_v, sample.current_a = voltage_v, current_a
            if cell_count:
                sample.cells_v = cells_v
            estimate = update(sample)
            record(sample, estimate)
            results += (
                estimate.soc_pct,
                estimate.soc_low_pct,
                estimate.soc_high_pct,
                estimate.current_a,
            )
            if cell_count:
                results += estimate.cells_soc_pct or [None] * cell_count
            if estimate.sync_reason:
                self.syncs[estimate.sync_reason] += 1
                estimate.sync_reason = ""
        table = np.array(results, dtype=float).reshape(-1, 4 + cell_count)
        if self.profile.battery == "lifepo4":
            # Its voltage tells nothing of a current that was not measured.
            table[np.isnan(block.current_a), 3] = np.nan
        return Trace(table[:, 0], table[:, 1], table[:, 2], table[:, 3], table[:, 4:])
