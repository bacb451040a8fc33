"""Takes a logger's glitches out of a column, for the checks."""

import numpy as np

from .spool import Array


def smoothed(values: Array) -> Array:
    """Without the spikes of a row or two."""
    if len(values) < 5:
        return values
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2, "edge"), 5)
    return np.asarray(np.median(windows, axis=1))
