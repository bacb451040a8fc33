"""Settings of the optional parts."""

from leadline.access_point import C3_BOOT_GPIO
from leadline.flash_room import LARGEST_FLASH_LOG_KB
from leadline.settings import Group, Setting, on_s3_and_c3
from leadline.settings.wiring import uses_i2c

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.battery import Profile
    from leadline.settings import Config


def _on_card(config: "Config") -> bool:
    return bool(config["log"]["target"] == "sd")


SECTIONS = {
    "i2c": (
        Setting(
            "sda_pin",
            21,
            "Data line of the display and the I2C chips.",
            pin="bus",
            used=uses_i2c,
            unless=on_s3_and_c3(8, 8),
        ),
        Setting(
            "scl_pin", 22, "Their clock line.", pin="bus", used=uses_i2c, unless=on_s3_and_c3(9, 9)
        ),
        Setting(
            "ads1115_address", 0x48, "The ADS1115 that serves pins `ads0` to `ads3`.", (0x48, 0x4B)
        ),
    ),
    "display": (
        Setting(
            "type", "ssd1306", "The screen.", choices=("ssd1306", "lcd1602", "lcd2004", "none")
        ),
        Setting(
            "address",
            None,
            "Its I2C address. Null is 60 (0x3C) for the SSD1306 and 39 (0x27) for an LCD.",
            (8, 119),
            kind=int,
        ),
        Setting(
            "led_pin",
            25,
            "The charging LED. Null for none.",
            pin="signal",
            optional=True,
            unless=on_s3_and_c3(18, 6),
        ),
    ),
    "warning_output": (
        Setting(
            "pin",
            None,
            "Is on with the `low-battery` alarm, for a buzzer or a generator's start.",
            pin="output",
        ),
        Setting("active", "high", "The level that means on.", choices=("high", "low")),
        Setting(
            "until_pct",
            None,
            "It then stays on until this SoC. Null ends it with the alarm.",
            (1, 100),
            "%",
            kind=float,
        ),
    ),
    "temperature": (
        Setting(
            "sensor",
            "auto",
            "`auto` uses a DS18B20 if one answers at boot.",
            choices=("auto", "ds18b20", "lm35", "none"),
        ),
        Setting(
            "ds18b20_pin",
            4,
            "The DS18B20's data line.",
            pin="bus",
            used=lambda config: config["temperature"]["sensor"] in ("auto", "ds18b20"),
            unless=on_s3_and_c3(15, 5),
        ),
        Setting(
            "lm35_pin",
            36,
            "The LM35's output.",
            pin="analog",
            used=lambda config: config["temperature"]["sensor"] == "lm35",
            unless=on_s3_and_c3(6, 1),
        ),
    ),
    "clock": (
        Setting(
            "chip", "none", "A clock that keeps time without power.", choices=("ds3231", "none")
        ),
    ),
    "log": (
        Setting("target", "none", "Where the CSV log goes.", choices=("none", "flash", "sd")),
        Setting(
            "interval_s",
            None,
            "Time between rows. Null is 1 on a card, and 60 on flash, which takes no less than 10.",
            (1, 900),
            "s",
            kind=int,
        ),
        Setting(
            "size_kb",
            None,
            "The oldest file goes when the log outgrows this. "
            f"Null is 1,000,000 on a card. The flash keeps {LARGEST_FLASH_LOG_KB} at most.",
            (32, 4_000_000),
            "KB",
            kind=int,
        ),
        Setting(
            "sck_pin",
            18,
            "The card's clock line.",
            pin="signal",
            used=_on_card,
            unless=on_s3_and_c3(12, 0),
        ),
        Setting(
            "mosi_pin",
            23,
            "Data to the card.",
            pin="signal",
            used=_on_card,
            unless=on_s3_and_c3(11, 1),
        ),
        Setting(
            "miso_pin",
            19,
            "Data from the card.",
            pin="input",
            used=_on_card,
            unless=on_s3_and_c3(13, 4),
        ),
        Setting(
            "cs_pin",
            5,
            "The card's select line.",
            pin="signal",
            used=_on_card,
            unless=on_s3_and_c3(10, 2),
        ),
    ),
}


def conflicts(config: "Config") -> "Iterator[str]":
    # Only a C3 lets anything have BOOT's pin, and then only the I2C bus.
    if config["page"]["setup_button"] and config["node"]["board"] == "esp32-c3":
        for key in ("sda_pin", "scl_pin"):
            if config["i2c"][key] == C3_BOOT_GPIO and uses_i2c(config):
                yield (
                    f"page.setup_button: BOOT is on GPIO 9, so pressing it would stop i2c.{key}. "
                    "Move that to a free pin, such as GPIO 2"
                )
    log = config["log"]
    if log["target"] == "flash":
        if (log["interval_s"] or 60) < 10:
            yield "log.interval_s: under 10 s would wear the flash; log to a card for that"
        if (log["size_kb"] or 0) > 1024:
            yield (
                f"log.size_kb: the flash has room for {LARGEST_FLASH_LOG_KB} KB of log; "
                "log to a card for more"
            )


def warnings(config: "Config", profile: "Profile") -> "Iterator[str]":
    if config["temperature"]["sensor"] == "lm35":
        if isinstance(config["temperature"]["lm35_pin"], int):
            yield "temperature.sensor: an LM35 on a GPIO is blind below 16.5 °C; use a DS18B20"
        elif profile.lithium:
            yield "temperature.sensor: an LM35 is blind below 2 °C, which cuts the pack off"


GROUP = Group(SECTIONS, conflicts=conflicts)
