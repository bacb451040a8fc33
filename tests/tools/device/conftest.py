import json
from pathlib import Path
from types import SimpleNamespace

import pytest

import tools.simulator
from tests.tools.device.bench import Bench, write_files
from tools.build.sources import package_files, stage
from tools.cli import main
from tools.device import flashing


@pytest.fixture(scope="session")
def firmware():
    return flashing.compiled_firmware()


@pytest.fixture(scope="session")
def simulator(tmp_path_factory):
    files = package_files(Path(tools.simulator.__file__).parent, "simulator")
    return stage(tmp_path_factory.mktemp("simulator"), files)


@pytest.fixture(autouse=True)
def no_real_ports(monkeypatch, tmp_path):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LEADLINE_KEY_FILE", str(tmp_path / "keys/owner-key.json"))


@pytest.fixture
def make_bench(tmp_path_factory, micropython, simulator):
    """A board that is still off, holding `files`."""
    benches = []

    def make(files=None, **options):
        benches.append(Bench(tmp_path_factory.mktemp("bench"), micropython, simulator, **options))
        write_files(benches[-1].root, files or {})
        return benches[-1]

    yield make
    for bench in benches:
        bench.close()


@pytest.fixture
def make_node(make_bench, firmware):
    """A board that runs the firmware, wired as its config says unless `wired` differs."""

    def make(config=None, files=None, world="", **options):
        config = config or {}
        files = firmware | {"config.json": json.dumps(config).encode()} | (files or {})
        bench = make_bench(files, **{"wired": config, **options})
        bench.world(world)
        bench.power_on().wait_for_start()
        return bench

    return make


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command in this process. An answer may be a function, called when it is due."""

    def run(*arguments, answers=()):
        waiting = iter(answers)

        def answer(prompt):
            print(prompt)
            given = next(waiting, None)
            if given is None:
                raise EOFError
            return given() if callable(given) else given

        monkeypatch.setattr("builtins.input", answer)
        monkeypatch.setenv("COLUMNS", "200")
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run
