"""`leadline pull`, against the firmware on real MicroPython."""

import csv
import json
import shlex
from pathlib import Path

from tests.tools.device.bench import steady, wait_until
from tools.device.pulled_files import join_logs, write_events

TOP = b"# leadline log 1\ntime_s,voltage_v,current_a\n"


def rows(start_s, count):
    return b"".join(b"%d,12.5,-2\n" % (1_790_000_000 + start_s + 60 * n) for n in range(count))


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_nodes_own_log_replays(make_node, run):
    config = {"log": {"target": "flash", "interval_s": 10}, "clock": {"chip": "ds3231"}}
    bench = make_node(config, world=steady(12.5, load_a=3), speed=300)
    wait_until(lambda: sum(log.read_text().count("\n") for log in bench.root.glob("log/*")) > 20)
    done = run("pull", "--device", bench.device, "--out", "site")
    assert done.status == 0, done
    assert bench.wait_for_start()["boot"] == 2
    assert table("site/events.csv")[0]["reason"] == "power-on"
    replayed = run(*shlex.split(done.out.split("Next: leadline")[1]), "--out", "replay.csv")
    assert replayed.status == 0, replayed.err
    result = table("replay.csv")
    assert len(result) > 18 and all(-3.6 < float(row["current_a"]) < -2.4 for row in result)
    again = run("pull", "--device", bench.device, "--out", "site")
    assert again.status == 2 and "already there" in again.err


def test_the_newest_part_of_a_cards_log(make_bench, firmware, run):
    config = {"log": {"target": "sd"}}
    prelude = f"""
import os, vfs
slot = session.machine.SDCard()
vfs.mount(slot, '/sd')
os.mkdir('/sd/leadline')
for n, content in enumerate({[TOP + rows(0, 300), TOP + rows(18_000, 30)]!r}):
    with open('/sd/leadline/0000000%d.csv' % n, 'wb') as file:
        file.write(content)
vfs.umount('/sd')
slot.deinit()
"""
    # With main.py cut short the node is not running, so the card is not mounted.
    main = firmware["main.py"].partition(b"with ")[0]
    files = firmware | {"config.json": json.dumps(config).encode(), "main.py": main}
    bench = make_bench(files, wired=config, prelude=prelude).power_on()
    done = run("pull", "--device", bench.device, "--out", "part", "--last-kb", 2)
    assert done.status == 0, done
    log = Path("part/log.csv").read_bytes()
    assert 1900 < len(log) <= 2048 and log.startswith(TOP)
    assert rows(0, 330).endswith(b"\n" + log.removeprefix(TOP))


def test_events_come_from_a_board_whose_firmware_cannot_run(make_bench, firmware, run, tmp_path):
    files = {
        "firmware/relays.mpy": b"damaged",
        "events.old.jsonl": b'{"kind": "restart", "reason": "watchdog", "cause": "MemoryError"}\n',
        "events.jsonl": b'{"kind": "alarm", "reason": "too-hot", "active": true}\n{"kind": "al',
    }
    done = run("pull", "--device", make_bench(firmware | files).power_on().device)
    assert done.status == 0 and "has no log" in done.out, done
    (pulled,) = tmp_path.glob("*/events.csv")
    assert [row["reason"] for row in table(pulled)] == ["watchdog", "too-hot"]


def test_logs_are_joined_only_where_a_replay_can_go_on(tmp_path):
    contents = [
        TOP + rows(0, 3) + b"1790000200,12.",
        TOP + b"=cmd|' /c calc'!A1,1,2\n\xff\xff\n" + rows(600, 2),
        TOP + rows(-9000, 4),
        TOP.replace(b"time_s", b"uptime_s") + b"5,12.1,\n",
        b"\0" * 50,
    ]
    pieces = [tmp_path / f"{n}.part" for n in range(len(contents))]
    for piece, content in zip(pieces, contents, strict=True):
        piece.write_bytes(content)
    made = {path.name: count for path, count in join_logs(pieces, tmp_path).items()}
    assert made == {"log-001.csv": 5, "log-002.csv": 4, "log-003.csv": 1}
    assert (tmp_path / "log-001.csv").read_bytes() == TOP + rows(0, 3) + rows(600, 2)


def test_an_events_text_cannot_become_a_formula(tmp_path):
    event = {"kind": "alarm", "cause": '=HYPERLINK("x")', "reason": "\t@a", "-b": 1}
    (row,) = table(write_events([event | {"voltage_v": -1.5, "time_s": 1_790_000_000}], tmp_path))
    assert [row[key][0] for key in ("cause", "reason", "details")] == ["'"] * 3
    assert row["voltage_v"] == "-1.5" and row["time_utc"] == "2026-09-21 14:13:20"


def test_damaged_events_do_not_stop_the_pull(make_bench, firmware, run):
    lines = b'{"kind": "alarm"}\n[1]\n{"kind": "sync", "reason": "full", "time_s": %d}\n' % 10**20
    bench = make_bench(firmware | {"events.old.jsonl": lines}).power_on()
    bench.wait_for_start()
    assert run("pull", "--device", bench.device, "--out", "site").status == 0
    first = table("site/events.csv")[0]
    assert (first["reason"], first["time_utc"]) == ("full", "")
