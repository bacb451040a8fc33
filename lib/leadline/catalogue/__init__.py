"""Every alarm, and every reason for a relay's position or a lost link, declared once.

The screens, the dashboard, `leadline status` and docs/troubleshooting.md all follow from here.
A declaration gives back its name, which is all that the board's code imports. Each module is
`PRECOMPUTED`: the build runs it on the host, and keeps only the values that the board uses. A
board that runs the source needs no more than those either, so each is `TRANSIENT` too.
"""

PRECOMPUTED = True
TRANSIENT = True

# It wants someone now.
TROUBLE = "trouble"
# It can wait a few days.
ATTENTION = "attention"
# The node is doing its ordinary work.
ROUTINE = "routine"


class Entry:
    """`headline` has no full stop; `meaning` and `advice` are whole sentences.

    A screen shows the name in capitals. `screen` holds what it shows instead, longest first,
    where that does not fit.
    """

    def __init__(
        self,
        name: str,
        severity: str,
        headline: str,
        meaning: str = "",
        advice: str = "",
        screen: tuple[str, ...] = (),
    ) -> None:
        self.name = name
        self.severity = severity
        self.headline = headline
        self.meaning = meaning
        self.advice = advice
        self.screen = screen


class Table:
    """Entries in the order of their declaration."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []

    def declare(
        self,
        name: str,
        severity: str,
        headline: str,
        meaning: str = "",
        advice: str = "",
        screen: tuple[str, ...] = (),
    ) -> str:
        self.entries.append(Entry(name, severity, headline, meaning, advice, screen))
        return name
