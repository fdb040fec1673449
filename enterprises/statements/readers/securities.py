"""An issuer's annual report to the securities commission (SMIDA)."""

import re
from xml.etree.ElementTree import Element

from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..catalogue import Kind
from ..identifiers import parse_region
from ..register.territories import narrowest
from ..source import Options, Reading, UnreadableError
from .captions import date_in
from .partial import PartialStatement
from .questions import given_code, given_year
from .tagged import assemble_tagged, put_tagged
from .xml import local_name

_SECTIONS = {"FIN-GENERAL": Kind.FULL, "FIN-SMALL": Kind.SMALL, "FIN-SMALLSIMPLE": Kind.MICRO}
_PLACES = ("KATOTTG", "KOATYY")
_FIGURE = re.compile(r"[A-Z]{2,3}_?([1-3][0-9]{3})_0?([3-6])")
_CONSOLIDATED = re.compile(r"[0-9]K")


def is_securities_report(root: Element) -> bool:
    return "nssmc.gov.ua" in root.tag or "D_EDRPOU" in _attributes(root)


def read_securities(root: Element, reading: Reading, options: Options) -> None:
    about = _attributes(root)
    period = date_in(about.get("FID", ""))
    is_annual = (period is None or period.annual) and "qwart" not in root.tag.lower()
    head = Head(
        edrpou=about.get("D_EDRPOU") or given_code(options),
        year=str(period.year) if period else given_year(options),
        name=about.get("D_NAME", ""),
        refusal="" if is_annual else "not_annual",
    )
    partial, has_consolidated = PartialStatement(head), False
    header: dict[str, str] = {}
    for section in root.iter():
        if not (kind := _SECTIONS.get(local_name(section.tag))):
            continue
        for table in section:
            for row in map(_attributes, table):
                if _CONSOLIDATED.search(local_name(table.tag)):
                    has_consolidated = True
                elif _read_row(row, local_name(table.tag), kind, partial):
                    header = row | header
    head.forms = partial.filled_forms()
    if not head.forms and not head.refusal:
        if not has_consolidated:
            raise UnreadableError(
                _("This report to the securities commission holds no forms 1 and 2. Send those.")
            )
        head.refusal = "consolidated"
    territory = narrowest(header[name] for name in _PLACES if name in header)
    legal_form = header.get("KOPFG") or header.get("OPF", "")
    assemble_tagged(reading, partial, territory=territory, legal_form=legal_form)


def _read_row(row: dict[str, str], table: str, kind: Kind, partial: PartialStatement) -> bool:
    """Whether it had any figures."""
    cells = [(int(m[1]), int(m[2]), row[name]) for name in row if (m := _FIGURE.fullmatch(name))]
    # Reports carry the forms that they do not use, filled with zeros.
    if not any(text.strip("0.,-") for _code, _column, text in cells):
        return False
    put_tagged(partial, cells, labelled_indirect=table == "DTSRK73_2")
    head = partial.head
    head.kind = head.kind or kind
    head.kved = head.kved or row.get("KVED", "")
    head.employees = head.employees or row.get("BP_CHISP") or row.get("BM_CHISP", "")
    if not parse_region(head.region):
        territories = [row[name] for name in _PLACES if name in row]
        head.region = next(filter(parse_region, territories), head.region)
    return True


def _attributes(element: Element) -> dict[str, str]:
    return {local_name(name): text.strip() for name, text in element.items() if text.strip()}
