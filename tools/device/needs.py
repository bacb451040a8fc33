"""Whether a config suits the board that it is meant for."""

from ..configs.config_file import CheckedConfig
from ..configs.fitting_in import check_fit
from ..errors import Failure

_OLDEST_FOR_A_CARD = {"esp32": (1, 24, 1), "esp32-s3": (1, 24, 1), "esp32-c3": (1, 25, 0)}


def check_needs(config: CheckedConfig, chip: str, version: tuple[int, ...], psram: bool) -> None:
    """`version` is MicroPython's."""
    meant = config.settings["node"]["board"]
    if chip != meant:
        raise Failure(
            f"the config is for an {meant}, and this board is an {chip}, whose pins differ. "
            f'Nothing was sent. Set node.board to "{chip}", wire it as `leadline check` then '
            "shows, and flash with --config"
        )
    if config.settings["log"]["target"] == "sd" and version < _OLDEST_FOR_A_CARD[chip]:
        found, needed = (".".join(map(str, v)) for v in (version, _OLDEST_FOR_A_CARD[chip]))
        raise Failure(
            f"MicroPython {found} cannot use a card. Install {needed} or later, "
            "or change log.target"
        )
    check_fit(config, psram)
