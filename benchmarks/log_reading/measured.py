"""Measured logs, whole and in parts: read as they are, and with a unit or the sign spoilt."""

import argparse
import csv
import random
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from tools.errors import BadInput
from tools.logs import open_log
from tools.logs.battery import choose_profile

# The type and the label of the logs that each pattern finds.
_LABELS = {
    "vrla_17*": ("agm", 17),
    "vrla_solar*": ("agm", None),
    "field/*": ("agm", 17),
    "flooded/*": ("flooded", 85),
    "li_ion/*": ("li-ion", 2.9),
    "lipo*": ("lipo", 5.45),
    "lifepo4/a123*": ("lifepo4", 2.3),
    "lifepo4/18650*": ("lifepo4", 2),
    "lifepo4/never*": ("lifepo4", 1.2),
}
_PART_ROWS = (100, 600, 3000)
Row = list[float]
# A header, and how a row is written under it.
_FORMS: dict[str, tuple[str, Callable[[float, float, float], Row]]] = {
    "sound": ("time_s,voltage_v,current_a", lambda s, v, a: [s, v, a]),
    "sound, with no units": ("time,voltage,current", lambda s, v, a: [s, v, a]),
    "the sign turned": ("time_s,voltage_v,current (A)", lambda s, v, a: [s, v, -a]),
    "mA with no unit": ("time_s,voltage_v,current", lambda s, v, a: [s, v, 1000 * a]),
    "mA named as A": ("time_s,voltage_v,current_a", lambda s, v, a: [s, v, 1000 * a]),
    "minutes with no unit": ("time,voltage_v,current_a", lambda s, v, a: [s / 60, v, a]),
}


def _parts(path: Path) -> Iterator[list[Row]]:
    """The whole, and stretches in which a current flows."""
    with path.open(newline="") as file:
        rows = [[float(cell) for cell in row[:3]] for row in list(csv.reader(file))[1:]]
    yield rows
    dice, peak_a = random.Random(path.name), max(abs(row[2]) for row in rows)
    for count in (count for count in _PART_ROWS if count < len(rows)):
        first = dice.randrange(len(rows) - count)
        if max(abs(row[2]) for row in rows[first : first + count]) > 0.02 * peak_a:
            yield rows[first : first + count]


def _outcome(path: Path, rows: list[Row], battery: str, label_ah: float | None) -> tuple[str, str]:
    try:
        log = open_log(path)
        choose_profile(log, battery, label_ah, None, None)
    except BadInput as refusal:
        return "asked", str(refusal)
    if warning := next((note for note in log.notes if note.startswith("WARNING")), ""):
        return "warned", warning
    outline, true_a = log.outline, max((row[2] for row in rows), key=abs)
    near = min(abs(row.current_a / true_a - 1) for row in log if row.current_a is not None) < 0.001
    timed = abs((outline.time_s[-1] - outline.time_s[0]) / (rows[-1][0] - rows[0][0]) - 1) < 0.1
    return "right" if near and timed else "misread", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="logs that the project does not ship")
    parser.add_argument("--show", action="store_true", help="list false alarms and misreads")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = {form: Counter() for form in _FORMS}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "log.csv")
        for pattern, label in _LABELS.items():
            for source in sorted(options.folder.glob(pattern + ".csv")):
                for rows in _parts(source):
                    for form, (header, written) in _FORMS.items():
                        lines = (",".join(f"{x:.10g}" for x in written(*row)) for row in rows)
                        path.write_text("\n".join([header, *lines, ""]))
                        found, why = _outcome(path, rows, *label)
                        counts[form][found] += 1
                        alarm = form.startswith("sound") and found != "right"
                        if options.show and (alarm or found == "misread"):
                            print(f"  {source.name}, {len(rows)} rows, {form}: {found} {why}")
    for form, count in counts.items():
        print(f"{form:24}" + ", ".join(f"{name} {n}" for name, n in count.most_common()))


if __name__ == "__main__":
    main()
