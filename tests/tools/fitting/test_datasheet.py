from pathlib import Path

import numpy as np
import pytest

from leadline.profiles import make_profile
from leadline.sample import Sample
from tests.lib.support import estimator_for
from tools.configs.profile_file import read_profile
from tools.errors import BadInput
from tools.fitting.rates import fit_rates
from tools.fitting.table import read_table

# An invented 100 Ah battery.
TABLE = {0.5: 101.0, 1.0: 60.5, 3.0: 25.4, 5.0: 16.9, 8.0: 11.3, 10.0: 9.3, 20.0: 5.0}
DOWN = "hours,current_a\n" + "".join(f"{hours:g},{amps}\n" for hours, amps in TABLE.items())
ACROSS = """Constant current discharge (A), 25 °C
F.V/Time\t30min\t1h\t3h\t5h\t8h\t10h\t20h
1.80V\t96\t58\t24.8\t16.5\t11.1\t9.1\t4.9
1.75V\t101\t60.5\t25.4\t16.9\t11.3\t9.3\t5.0
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding)
    return read_table(tmp_path / "table.csv", 1.75, 6)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (DOWN, "utf-8-sig"),
        (DOWN.replace(",", ";").replace(".", ","), "utf-16"),
        (ACROSS, "cp1252"),
        (ACROSS.replace("1.75V", "10.5 V").replace("\t", ","), "utf-8"),
        (
            "Current (mA),Time (min)\n"
            + "".join(f"{a * 1000:.0f},{h * 60:.0f}\n" for h, a in TABLE.items()),
            "ascii",
        ),
    ],
)
def test_reads_a_table_either_way_up(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == pytest.approx(TABLE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no discharge table"),
        ("time,current\n1,60\n20,5\n", "needs a unit"),
        ("hours,amps\n1,60\n20,-5\n", "line 3"),
        ("hours,amps\n1,60\n20,5,1\n", "more cells"),
        ("hours,amps\n1,6\n20,50\n", "a longer discharge has a smaller current"),
        ("hours,amps\n#DIV/0!,90\n1,60\n20,5\n", "line 2"),
        ("hours,amps\n20,5\n", "two durations"),
        ("hours;amps\n1;1,200\n20;100\n", "decimals or thousands"),
        (ACROSS.replace("1.75V", "1.70V"), "one row for 1.75 V"),
    ],
)
def test_a_bad_table_is_named(tmp_path, text, cause):
    with pytest.raises(BadInput, match=cause):
        read(tmp_path, text)


def test_recovers_wongs_cubic():
    wong = [0.3608, -1.2360, 1.95375, 0.9217]
    amps = [0.06, 0.11, 0.2, 0.3, 0.7, 1.2]
    rates = fit_rates({1.2 / (a * np.polyval(wong, a)): a for a in amps}, 1.2)
    assert rates.cubic / 1.2 ** np.arange(3, -1, -1) == pytest.approx(wong, abs=1e-4)


def test_the_cubic_keeps_rising_past_a_table_of_slow_rates():
    rates = fit_rates({hours: TABLE[hours] for hours in (5, 8, 10, 20)}, None)
    assert np.polyval(rates.cubic, np.linspace(0.2, 2, 30)) == pytest.approx(1.5, abs=0.4)
    assert rates.worst_error < 0.03


def test_rate_corrected_empties_in_the_datasheets_time(fit):
    Path("table.csv").write_text(DOWN)
    status, words, profile = fit("--datasheet", "table.csv", "--battery", "agm", plot=True)
    assert status == 0 and profile["capacity_ah"] == 100 and "- k_ev" in words
    assert profile["peukert"] == pytest.approx(1.22, abs=0.02)
    fitted = make_profile("agm", fitted=read_profile(Path("profile.json")))
    for hours, amps in TABLE.items():
        estimator = estimator_for("rate-corrected", fitted)
        estimator.set_soc(100)
        for _ in range(90):
            estimate = estimator.update(Sample(round(hours * 36_000), 12.0, -amps))
        assert estimate.soc_pct == pytest.approx(10, abs=2)


def test_a_table_in_watts_is_caught_by_the_label():
    with pytest.raises(BadInput, match="in amps"):
        fit_rates({hours: 12 * amps for hours, amps in TABLE.items()}, 100)
