"""What a column's name says that it holds."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .units import Unit, parse_unit

# Each word stands for the tag on its left. Accents are dropped before the look-up.
_VOCABULARY = {
    "time": "time timestamp datetime ts stamp epoch unix unixtime utc elapsed uptime runtime "
    "duration clock millis changed updated created date datum zeit uhrzeit zeitstempel "
    "zeitpunkt temps heure horodatage fecha hora tiempo tempo ora orario tijd tijdstip tid "
    "czas cas waktu tanggal jam время дата 时间 日期 時間 時刻 日時 日付",
    "voltage": "voltage voltages volt volts vol vlt spannung tension tensao tensione "
    "voltaje voltagem spanning napiecie napeti tegangan напряжение 电压 電圧",
    "temperature": "temperature temperatures temp tmp temperatur temperatura temperatuur "
    "teplota suhu температура 温度",
    "power": "power pwr leistung puissance potencia potenza vermogen daya 功率",
    "current": "current currents curr cur amps amperage strom stromstarke courant intensite "
    "corriente intensidad corrente stroom prad proud arus ток 电流 電流",
    "soc": "soc",
    "total": "total tot sum pack stack net overall bank bms bmv smartshunt monitor 总 總",
    "battery": "battery batteries batt bat batterie bateria batteria baterai akku accu main "
    "terminal 电池 電池",
    "charge": "charge charging charger chg chrg in lade carga 充电",
    "load": "load loads discharge discharging dischg disch dis dchg dsg out output "
    "consumption draw entlade last verbraucher decharge descarga beban 负载 放电",
    "solar": "pv solar panel panels array mppt 光伏",
    "cell": "cell cells zelle celda cellule 单体",
    "reference": "ref reference true truth actual real",
    "ambient": "ambient amb room air outside outdoor environment env chamber",
    "unrelated": "min max minimum maximum lowest highest peak set setpoint target limit rated "
    "nominal nom threshold cutoff alarm warning error status state starter aux auxiliary mid "
    "midpoint deviation delta diff difference ripple raw offset remaining left to "
    "since zone timezone ttg bulk float absorption boost equalize ocv low high protection "
    "balance balancing balancer heatsink radiator mosfet mos fet igbt",
    # Something else's, unless the battery is named too, as in "inverter battery voltage".
    "elsewhere": "grid ac mains line utility input rail vcc cpu mcu device equipment "
    "controller board pcb internal int itemp inside chip rtc dcdc converter buck inverter inv "
    "usb motor alternator generator wind turbine fan heater pump lamp led",
    "shunt": "shunt",
    "bus": "bus",
}
# These say nothing of whose reading it is.
_NEUTRAL = (
    "measured meas mean avg average value reading sensor probe ntc dc now present of the "
    "filtered instant ina ds surface remote external ext deg test"
)
_TAGS = {word: tag for tag, words in _VOCABULARY.items() for word in words.split()}
_QUANTITIES = ("time", "voltage", "temperature", "power", "current", "soc")
# A unit of one of these outweighs the name, as in "Current capacity Ah".
OTHER_QUANTITIES = ("charge", "energy", "other")
_SYMBOLS = {"v": "voltage", "u": "voltage", "i": "current", "p": "power", "t": "temperature"}
_SURE_UNITS = ("mv", "ma", "mah", "ah", "wh", "kwh", "millivolts", "milliamps")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_MULTIPLIED = re.compile(r"(?<![a-z])x ?10+\b|[v*/×] ?[x*] ?10+\b|[*/×] ?10+\b|\b10+ ?[x*×]", re.I)
_PREFIXED = re.compile(r"[mk](?:[AW][hH]|[VAW])(?![a-z])")
# Units that are spelt in several words, whose last alone would be another unit.
_COMPOUNDS = {
    re.compile(r"\b(milli|m) (amp|amps|amperes?)\b"): "ma",
    re.compile(r"\b(milli|m) volts?\b"): "mv",
    re.compile(r"\b(milli|m) watts?\b"): "mw",
    re.compile(r"\bmilli (sec|secs|seconds?)\b"): "ms",
    re.compile(r"\bmicro (amp|amps|amperes?)\b"): "ua",
    re.compile(r"\bmicro volts?\b"): "uv",
    re.compile(r"\bmicro (sec|secs|seconds?)\b"): "us",
    re.compile(r"\bkilo watts?\b"): "kw",
    re.compile(r"\bcenti volts?\b"): "cv",
    re.compile(r"\bcenti (amp|amps|amperes?)\b"): "centiamps",
    re.compile(r"\bdeci volts?\b"): "decivolts",
    re.compile(r"\bdeci (amp|amps|amperes?)\b"): "deciamps",
    re.compile(r"\b(ma|milliamps?) (h|hrs?|hours?)\b"): "mah",
    re.compile(r"\b(a|amps?|amperes?) (h|hrs?|hours?)\b"): "ah",
    re.compile(r"\b([mk]?w)(?:atts?)? (h|hrs?|hours?)\b"): r"\1h",
    re.compile(r"\b(m?a|amps?|w|watts?) (s|secs?|seconds?)\b"): "coulombs",
}
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d{1,9}|%")
_SPECIAL_CASES = re.compile(r"state.of.charge|\bsoc|(?<=_)soc|(?-i:SoC)", re.I)


class Meaning(NamedTuple):
    quantity: str
    unit: Unit | None
    tags: frozenset[str]
    # The first number in the name, as in "cell 2".
    number: int | None
    # How many words were not understood.
    strangers: int
    # The name holds a factor, as in "V x100", that could work either way.
    multiplied: bool
    # The words that may name some other device.
    unknown: frozenset[str] = frozenset()


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning:
    name = unicodedata.normalize("NFKD", name[:200].replace("º", "°"))
    name = "".join(c for c in name if not unicodedata.combining(c))
    unit = None
    for bracket in _BRACKETS.finditer(name):
        if found := parse_unit(bracket[1]):
            unit, name = found, name.replace(bracket[0], " ")
    stated = unit
    words = _words(name)
    # A cell's or a channel's number may follow the unit.
    at = -2 if len(words) > 2 and words[-1].isdecimal() and words[-2] in _SURE_UNITS else -1
    last = parse_unit(words[at]) if words else None
    if last and not unit:
        unit = last
        if words[at] not in _TAGS or (words[at] == "min" and len(words) > 1):
            words.pop(at)
    if not unit:
        # These cannot be anything else, wherever they stand.
        unit = stated = next((parse_unit(word) for word in words if word in _SURE_UNITS), None)
    tags = {_TAGS[word] for word in words if word in _TAGS}
    symbols = [_SYMBOLS[word] for word in words if word in _SYMBOLS]
    if symbols == ["temperature"] and len(words) == 1 and name.strip("# ").startswith("t"):
        symbols = ["time"]
    named = [quantity for quantity in _QUANTITIES if quantity in tags] or symbols
    if (
        unit
        and not stated
        and named
        and unit.quantity not in (*named, *OTHER_QUANTITIES, "percent")
    ):
        # "Voltage A" and "Voltage min" end in a label, not a unit; "t_s" ends in one.
        if words == ["t"]:
            named = []
        else:
            tags |= {"unrelated"} if unit == Unit("time", 60) else set()
            unit = None
    quantity = unit.quantity if unit else named[0] if named else ""
    if "soc" in tags and quantity == "percent":
        quantity = "soc"
    numbers = [int(word) for word in words if word.isdecimal()]
    strangers = sum(word not in _TAGS and word not in _SYMBOLS for word in words)
    multiplied = bool(_MULTIPLIED.search(name))
    if "elsewhere" in tags and not _is_batterys(words):
        tags.add("unrelated")
    unknown = {word for word in words if len(word) > 1 and word.isalpha() and word not in _TAGS}
    unknown -= {*_NEUTRAL.split(), *_SURE_UNITS}
    number = next(iter(numbers), None)
    return Meaning(
        quantity, unit, frozenset(tags), number, strangers, multiplied, frozenset(unknown)
    )


def _is_batterys(words: list[str]) -> bool:
    """Of "inverter battery voltage" and "battery heater current", the later owner counts."""
    owners = [_TAGS[w] for w in words if _TAGS.get(w) in ("elsewhere", "battery", "cell")]
    return owners[-1] != "elsewhere"


def _words(name: str) -> list[str]:
    name = _SPECIAL_CASES.sub(" soc ", name)
    name = _PREFIXED.sub(lambda unit: f" {unit[0].lower()} ", name)
    name = re.sub(r"(?i)dc.?dc", " dcdc ", name)
    words = _WORD.findall(_CAMEL.sub(" ", name).lower())
    spaced = " ".join(part for word in words for part in _unglued(word))
    for compound, unit in _COMPOUNDS.items():
        spaced = compound.sub(unit, spaced)
    return spaced.split()


def _unglued(word: str) -> list[str]:
    """Split the likes of "vbat", "battv" and "batteriespannung"."""
    if word in ("vb", "ub", "ib"):
        return [word[0], "battery"]
    if word not in _TAGS and not parse_unit(word):
        for cut in range(1, len(word)):
            left, right = word[:cut], word[cut:]
            known = [part in _TAGS for part in (left, right)]
            if all(known) or (known[1] and left in _SYMBOLS and right != "in"):
                return [left, right]
            if known[0] and right in ("v", "i", "c", "f", *_SURE_UNITS):
                return [left, right]
    return [word]
