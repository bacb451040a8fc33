"""The manual against the project: whatever it links to, names or has the reader type must exist."""

import json
import re
import shlex
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest
import typer

from leadline import commands
from leadline.config import declared
from tools.cli import build_app
from tools.configs.config_file import check_content

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCE_FOLDERS = ("lib", "firmware", "tools", "benchmarks", "tests", "docs")
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(path):
    return path.read_text(encoding="utf-8")


def prose(page):
    return FENCED.sub("", text_of(page))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(folder, link):
    name, _, anchor = link.partition("#")
    return (folder / name).exists() and (not anchor or anchor in anchors(folder / name))


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    return [page.name + link if link.startswith("#") else link for link in found]


def spans(page):
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(page))]


def typed(page, program):
    """The arguments of each command that starts so, in a block or in a sentence."""
    blocks = "".join(block for _, block in FENCED.findall(text_of(page)))
    indented = re.findall(r"^ {4,}(\S.*)", prose(page), re.MULTILINE)
    for line in (*blocks.replace("\\\n", "").splitlines(), *indented, *spans(page)):
        if found := re.match(rf"(?:\w+=\S* ?)*(?:\S*[/\\])?{program} ([^&>|]*)", line.strip()):
            yield shlex.split(found[1], comments=True)


@cache
def subcommands():
    return typer.main.get_command(build_app()).commands


@each_page
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert [link for link in links(page) if not resolves(page.parent, link)] == []


def test_the_readme_links_to_every_page():
    linked = {ROOT / link.partition("#")[0] for link in links(PAGES[0])}
    assert set(PAGES[1:]) <= linked


def test_every_page_that_the_code_names_is_there():
    files = [
        path
        for folder in SOURCE_FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".js", ".html", ".md")
    ]
    named = {
        (path.name, link)
        for path in files
        for link in re.findall(r"\bdocs/[\w-]+\.md(?:#[\w-]+)?", text_of(path))
    }
    assert len(named) > 10
    assert [mention for mention in named if not resolves(ROOT, mention[1])] == []


@each_page
def test_every_source_file_that_a_page_names_is_there(page):
    paths = [span for span in spans(page) if re.fullmatch(r"[\w.-]+/[\w./-]*", span)]
    paths += [arguments[0] for arguments in typed(page, "pytest")]
    ours = [path for path in paths if path.split("/")[0] in (*SOURCE_FOLDERS, "examples")]
    assert [path for path in ours if not (ROOT / path).exists()] == []


@each_page
def test_every_leadline_command_line_parses(page):
    for name, *arguments in typed(page, "leadline"):
        assert name in subcommands() or name == "--help"
        # A sentence may name a command without what it needs.
        if arguments and arguments != ["--help"]:
            subcommands()[name].make_context(name, arguments)


def test_the_guide_shows_each_step_from_settings_to_watching():
    shown = {arguments[0] for arguments in typed(ROOT / "docs" / "guide.md", "leadline")}
    assert {"demo", "init", "flash", "status", "calibrate", "dashboard"} <= shown


@each_page
def test_every_target_and_module_to_run_is_there(page):
    targets = re.findall(r"^([a-z]+):", text_of(ROOT / "Makefile"), re.MULTILINE)
    for target, *_ in typed(page, "make"):
        if target.startswith("measure-"):
            assert find_spec(target.replace("measure-", "benchmarks.")), target
        else:
            assert target in targets
    for module, *_ in typed(page, "python -m"):
        assert find_spec(module), module


@each_page
def test_every_setting_that_a_page_names_is_declared(page):
    keys = {name: {setting.key for setting in settings} for name, settings in declared().items()}
    named = [span.split(".") for span in spans(page) if re.fullmatch(r"\w+\.\w+", span)]
    files_and_others = ("csv", "json", "publish")
    assert [
        (section, key)
        for section, key in named
        if section in keys and key not in (*keys[section], *files_and_others)
    ] == []


@each_page
def test_every_config_shown_passes_the_check(page):
    for language, block in FENCED.findall(text_of(page)):
        if language == "json" and (written := json.loads(block)).keys() & declared().keys():
            network = {"wifi": {"ssid": "barn"}} if "mqtt" in written else {}
            check_content(json.dumps(network | written).encode(), None)


def test_the_mqtt_page_has_every_command_and_its_values():
    named = set(spans(ROOT / "docs" / "mqtt.md"))
    for name, (_, keys) in commands._COMMANDS.items():
        assert {name, *keys} <= named


def test_the_manual_stays_short_enough_to_read():
    """A new feature's words come out of the old ones'. A method's detail goes beside its code."""
    assert sum(len(text_of(page).split()) for page in PAGES) <= 25_000
