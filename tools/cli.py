"""The `leadline` command."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from leadline import __version__

from .errors import BadInput, Failure
from .terminal.help_page import PlainCommand, PlainGroup
from .terminal.shell import with_wildcards_expanded
from .terminal.signals import unwinding_on_signals
from .terminal.streams import standard_streams

_INTERRUPTED_STATUS = 130
COMMANDS = {
    "Try it": ("demo", "simulate"),
    "Study logs": ("replay", "compare", "capacity", "fit"),
    "Set up a node": ("init", "check", "flash", "build", "calibrate"),
    "Watch a node": ("status", "pull", "trace", "dashboard"),
}


def show_version(asked: bool) -> None:
    if asked:
        print(f"leadline {__version__}")
        raise typer.Exit


def build_app(wanted: str | None = None) -> typer.Typer:
    """The command line. Given a subcommand's name, it imports that one alone, to start fast."""
    app = typer.Typer(
        cls=PlainGroup,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )

    @app.callback()
    def leadline(
        version: Annotated[
            bool,
            typer.Option(
                "--version", help="Show the version.", callback=show_version, is_eager=True
            ),
        ] = False,
    ) -> None:
        """Simulate, flash, calibrate and watch a Leadline battery monitor."""

    panels = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [wanted] if wanted in panels else panels:
        module = import_module(f".commands.{name}", __package__)
        app.command(name, cls=PlainCommand, rich_help_panel=panels[name])(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in COMMANDS["Study logs"]:
        arguments = with_wildcards_expanded(arguments)
    with standard_streams(), unwinding_on_signals():
        _run(arguments)


def _run(arguments: list[str]) -> None:
    try:
        build_app(arguments[0] if arguments else None)(arguments, prog_name="leadline")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED_STATUS)
    except Failure as failure:
        print(f"leadline: {failure}", file=sys.stderr)
        sys.exit(failure.exit_status)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"leadline: {where}{error.strerror or error}", file=sys.stderr)
        sys.exit((BadInput if error.filename else Failure).exit_status)
