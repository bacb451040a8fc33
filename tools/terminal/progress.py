"""A progress bar for a terminal, and plain lines for a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share done. The bar leaves no trace, and none in a pipe."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(title), total=1)
        yield lambda share: bar.update(task, completed=share)


@contextmanager
def reported_progress(title: str) -> Iterator[Callable[[float], None]]:
    """For long work: the same bar, but in a pipe a line for each quarter."""
    quarters = 0

    def print_quarter(share: float) -> None:
        nonlocal quarters
        if int(4 * share) > quarters:
            quarters = int(4 * share)
            print(f"{title}: {share:.0%} done.".replace("%", " %"))

    with progress_bar(title) as show:
        yield show if sys.stderr.isatty() else print_quarter
