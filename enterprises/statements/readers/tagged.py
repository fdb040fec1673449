"""What the XML formats share: cells that are named by their line and their column's number."""

from collections.abc import Sequence

from rating_site.messages import gettext_noop as _

from ..catalogue import CASH_FLOW
from ..indirect import ADJUSTMENTS, numbered_flow
from ..numbers import Notation
from ..recoding import FIRST_RECODED, form_of_cell
from ..register.entry import Entry, Source
from ..register.legal_forms import parse_legal_form
from ..register.territories import OBLAST
from ..source import Reading, UnreadableError
from ..statement import Statement
from .headers import NUMBERED
from .partial import PartialStatement, assemble_partials

TaggedCell = tuple[int, int, str]
"""A line, a column and a text."""

_GROSS_FLOWS = range(3000, 3195)


def put_tagged(
    partial: PartialStatement, cells: Sequence[TaggedCell], *, labelled_indirect: bool
) -> None:
    """Put one form's cells. Exports relabel forms, so the cells outweigh the label."""
    is_indirect = any(column > 4 for _code, column, _text in cells) or (
        not any(code in _GROSS_FLOWS for code, _column, _text in cells)
        and (labelled_indirect or any(code in ADJUSTMENTS for code, _column, _text in cells))
    )
    for code, column, text in cells:
        form = form_of_cell(code)
        if form == CASH_FLOW and is_indirect:
            if code not in _GROSS_FLOWS:
                partial.put(*numbered_flow(code, column), text)
        elif column in NUMBERED:
            partial.put(code, NUMBERED[column].is_previous(form), text)
        else:
            raise UnreadableError(
                _("Line {line} has no column {column}."), line=code % FIRST_RECODED, column=column
            )


def assemble_tagged(
    reading: Reading, partial: PartialStatement, *, territory: str = "", legal_form: str = ""
) -> None:
    """Add the statement, and what its header tells the register."""
    known = len(reading.statements)
    assemble_partials(reading, [partial], xml_notation())
    reading.entries += entries_of(reading.statements[known:], territory, legal_form)


def xml_notation() -> Notation:
    """The schemas group no thousands, so either mark can only be a decimal one."""
    return Notation({",", "."})


def entries_of(statements: Sequence[Statement], territory: str, legal_form: str) -> list[Entry]:
    place = territory if len(territory) > OBLAST else None
    form = parse_legal_form(legal_form) or None
    return [
        Entry(s.edrpou, s.year, Source.FILING, territory=place, legal_form=form)
        for s in statements
        if place or form
    ]
