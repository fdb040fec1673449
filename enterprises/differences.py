"""What differs between two revisions of a statement, as data and in a line of a report."""

from typing import Any, NamedTuple

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from .statements.catalogue import COMPUTED
from .statements.packing import unpack
from .statements.statement import Statement

Value = float | str | None
Place = tuple[str, str]

_MOST_TOLD = 3
_HEADER = {
    "name": _("Name"),
    "kind": _("Kind of form"),
    "kved": _("КВЕД code"),
    "region": _("Region"),
    "employees": _("Average number of employees"),
}
_FIGURES = {
    "current": _("Line {name}"),
    "previous": _("Line {name} of last year's column"),
    "supplied": _("Figure “{name}”"),
}
_KINDS = {"full": _("Full"), "small": _("Small"), "micro": _("Micro")}


class Difference(NamedTuple):
    part: str
    """`current`, `previous`, `supplied` or `header`."""
    name: str
    """A line's code, a supplied figure's id, or a field of the header."""
    before: Value
    after: Value

    @property
    def place(self) -> Place:
        return self.part, self.name

    @property
    def is_line(self) -> bool:
        return self.part in ("current", "previous")

    @property
    def is_total(self) -> bool:
        return self.is_line and int(self.name) in COMPUTED


def differences(before: Statement | None, after: Statement) -> list[Difference]:
    old, new = _values(before) if before else {}, _values(after)
    return [
        Difference(part, str(name), values.get(name), new[part].get(name))
        for part in new
        for values in [old.get(part, {})]
        for name in sorted({*values, *new[part]})
        if values.get(name) != new[part].get(name)
    ]


def _values(statement: Statement) -> dict[str, dict[Any, Value]]:
    header = {name: getattr(statement, name) or None for name in _HEADER}
    return {
        "current": {**unpack(statement.current)},
        "previous": {**unpack(statement.previous)},
        "supplied": {**statement.supplied},
        "header": {**header, "kind": statement.kind.value},
    }


def in_short(found: list[Difference]) -> Message:
    """The first few. Totals come last, as they merely follow."""
    if not found:
        return Message(_("The figures are the same, but the checks found something else."))
    first, *others = map(_told, sorted(found, key=lambda d: d.is_total)[:_MOST_TOLD])
    for other in others:
        first = Message(_("{first}; {second}"), {"first": first, "second": other})
    if (more := len(found) - _MOST_TOLD) > 0:
        return Message(_("{first}. Other changes: {count}"), {"first": first, "count": more})
    return first


def _told(difference: Difference) -> Message:
    part, name, before, after = difference

    def shown(value: Value) -> Message | float | str:
        if difference.place == ("header", "kind"):
            return Message(_KINDS[str(value)])
        return "—" if value is None else value

    what = Message(_HEADER[name]) if part == "header" else Message(_FIGURES[part], {"name": name})
    params = {"what": what, "before": shown(before), "after": shown(after)}
    return Message(_("{what}: {before} → {after}"), params)
