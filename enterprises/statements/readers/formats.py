"""Tells the format of a file that is no archive, from its content."""

import re
from typing import BinaryIO
from xml.etree.ElementTree import Element

from rating_site.messages import excerpt
from rating_site.messages import gettext_noop as _

from ..collection import add_share
from ..source import AttachmentError, Options, Progress, Reading, UnreadableError
from .declar import read_declar
from .delimited import delimited_rows
from .markup import html_rows, xml_sheets
from .pdf import SCAN
from .securities import is_securities_report, read_securities
from .tables import read_sheets
from .text import detect_encoding, opening_text
from .workbook import MAX_WORKBOOK_BYTES, read_workbook
from .xml import local_name, parse_xml

_OTHER_ARCHIVE = _("Only ZIP archives are read. Unpack this one, or pack the files as ZIP.")
DOCUMENT = _("This is a text document. Send the XML file that was filed, or a table.")
_ATTACHMENTS = {
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"AT&TFORM"), SCAN),
    **dict.fromkeys((b"II*\x00", b"MM\x00*", b"RIFF"), SCAN),
    b"{\\rtf": DOCUMENT,
}
_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_FIRST_TAG = re.compile(r"<([A-Za-z][\w:-]*)")
_HTML_TAGS = re.compile(r"html|head|meta|body|style|table|div|p|h[1-6]|center|title|b|font", re.I)


def refuse_known_strangers(start: bytes) -> None:
    if start.startswith((b"Rar!", b"7z\xbc\xaf")):
        raise UnreadableError(_OTHER_ARCHIVE)
    for signature, reason in _ATTACHMENTS.items():
        if start.startswith(signature):
            raise AttachmentError(reason)


def is_pdf(start: bytes) -> bool:
    return start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF")


def _is_word_97(stream: BinaryIO) -> bool:
    """It has a workbook's container, and names its main stream otherwise."""
    stream.seek(0)
    content = stream.read(MAX_WORKBOOK_BYTES)
    word, slides, book = (
        f"{name}\0".encode("utf-16-le") in content
        for name in ("WordDocument", "PowerPoint Document", "Workbook")
    )
    return (word or slides) and not book


def is_office_file(start: bytes) -> bool:
    return start.startswith(_OFFICE_SIGNATURE)


def read_document(stream: BinaryIO, reading: Reading, options: Options, progress: Progress) -> None:
    stream.seek(0)
    if is_office_file(stream.read(8)):
        if _is_word_97(stream):
            raise AttachmentError(DOCUMENT)
        read_workbook(stream, reading, options, progress)
        return
    encoding = detect_encoding(stream)
    opening = opening_text(stream, encoding).lstrip()
    if not opening:
        raise AttachmentError(_("The file is empty."))
    if not opening.startswith("<"):
        read_sheets([("", delimited_rows(stream, encoding, progress))], reading, options)
    elif (tag := _FIRST_TAG.search(opening)) and _HTML_TAGS.fullmatch(tag[1]):
        read_sheets([("", html_rows(stream, encoding))], reading, options)
    else:
        _read_xml(parse_xml(stream, encoding), reading, options)


def _read_xml(root: Element, reading: Reading, options: Options) -> None:
    if local_name(root.tag) == "WORKBOOK":
        read_sheets(xml_sheets(root), reading, options)
        return
    # An XML signature or a transport envelope may stand around the filings.
    filings = [element for element in root.iter() if local_name(element.tag) == "DECLAR"]
    whole = Reading(reading.file)
    if is_securities_report(root):
        read_securities(root, whole, options)
    elif not filings:
        raise AttachmentError(
            _("This XML is not a financial statement: its root is “{tag}”, not DECLAR."),
            tag=excerpt(local_name(root.tag)),
        )
    for filing in filings:
        read_declar(filing, whole, options)
    add_share(reading, whole, options.share)
