"""What shows only when an archive's files are seen together."""

from collections.abc import Collection

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..source import AttachmentError, Reading
from ..statement import Statement, lines_of

_SKIPPED = _("“{file}” was skipped. {reason}")
_COPY = _("“{file}” was skipped: the archive has the same forms as XML or a table.")
_REPLACES = _(
    "“{file}” gives other figures for enterprise {edrpou} in {year}. This file comes later by "
    "name, so its figures count. If that is wrong, send the right file alone."
)


def settle_members(readings: list[Reading], pdfs: Collection[str]) -> list[Reading]:
    """Strangers spoil nothing where there is a statement too; two versions are pointed out."""
    if len(readings) == 1:
        return readings
    has_source = any(not reading.error and reading.file not in pdfs for reading in readings)
    strangers = [
        r
        for r in readings
        if isinstance(r.error, AttachmentError) or (r.error and r.file in pdfs and has_source)
    ]
    for reading in strangers if len(strangers) < len(readings) else ():
        reason = reading.error.message if reading.error else ""
        reading.notices = [Message(_SKIPPED, {"file": _own_name(reading), "reason": reason})]
        reading.error, reading.layouts = None, []
    _drop_printed_copies(readings, pdfs)
    _point_out_versions(readings)
    return readings


def _own_name(reading: Reading) -> str:
    return reading.file.rpartition("/")[2]


def _drop_printed_copies(readings: list[Reading], pdfs: Collection[str]) -> None:
    """A PDF is read less surely than what it was printed from, so it never replaces that."""
    others = (s for reading in readings if reading.file not in pdfs for s in reading.statements)
    held = {(s.key, form) for s in others if not s.given for form in s.forms}
    for reading in (reading for reading in readings if reading.file in pdfs):
        if reading.statements and all(
            (s.key, form) in held for s in reading.statements for form in s.forms
        ):
            reading.statements, reading.layouts = [], []
            reading.notices = [Message(_COPY, {"file": _own_name(reading)})]


def _point_out_versions(readings: list[Reading]) -> None:
    seen: dict[tuple[str, int, str], Statement] = {}
    for reading in readings:
        replaced = None
        for statement in reading.statements:
            for form in statement.forms:
                earlier = seen.get((*statement.key, form), statement)
                seen[*statement.key, form] = statement
                if not replaced and _differ(int(form), earlier, statement):
                    replaced = earlier
        if replaced:
            params = {"file": replaced.file, "edrpou": replaced.edrpou, "year": replaced.year}
            reading.notify(Message(_REPLACES, params))


def _differ(form: int, left: Statement, right: Statement) -> bool:
    return left is not right and lines_of(form, left.current) != lines_of(form, right.current)
