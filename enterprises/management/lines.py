"""An upload's report in a terminal."""

from collections.abc import Sequence

from django.utils.translation import gettext

from enterprises.models import Outcome, ReportLine
from enterprises.statements.names import short_name
from rating_site.commands import Command
from rating_site.language import say
from rating_site.messages import Message

from .files import MAX_SHOWN, place_in

_ABOUT_FILINGS = (Outcome.CHANGED, Outcome.CONFLICT, Outcome.KEPT)


def tell_lines(command: Command, lines: Sequence[ReportLine]) -> None:
    """The first few about files and rows, and all about stored filings."""
    remarks = [line for line in lines if line.outcome not in _ABOUT_FILINGS]
    for line in remarks[:MAX_SHOWN]:
        _tell(command, place_in(line.file, line.row), line)
    if len(remarks) > MAX_SHOWN:
        command.tell(gettext("And {count} more.").format(count=len(remarks) - MAX_SHOWN))
    for outcome in _ABOUT_FILINGS:
        for line in lines:
            if line.outcome == outcome:
                enterprise = f"{line.edrpou} {short_name(line.name)}".strip()
                _tell(command, f"{enterprise}, {line.year}", line)


def _tell(command: Command, subject: str, line: ReportLine) -> None:
    message = say(Message.from_json(line.message))
    command.tell(f"{subject}: {message}" if subject else message)
