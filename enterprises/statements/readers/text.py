"""Tells how a text file is encoded."""

import codecs
import re
from typing import BinaryIO

from rating_site.messages import gettext_noop as _

from ..source import AttachmentError, UnreadableError

_SAMPLE_BYTES = 256 * 1024
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF8_CYRILLIC_WORD = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
# Windows-1251 is what Ukrainian offices use. The others decode its bytes without an error, so
# they are recognised by reading better: as common letters, in ordinary letter case.
_CODE_PAGES = ("cp1251", "cp1125", "koi8-u")
_LIKELY_PAIR = re.compile("ов|ст|на|ан|ис|тв|ни|ко|ва|ро|ри|ен|пр|то|ар|ік|ві|ід|од|ер", re.I)


def detect_encoding(stream: BinaryIO) -> str:
    stream.seek(0)
    sample = stream.read(_SAMPLE_BYTES)
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        # In UTF-16, Latin and Cyrillic letters have 0 and 4 as their high byte.
        if high_bytes.count(0) and high_bytes.count(0) + high_bytes.count(4) > len(sample) * 0.45:
            return encoding
    if len(_CONTROL_BYTES.findall(sample)) > len(sample) / 100:
        raise AttachmentError(_("This is not a statement file. Send an XML filing or a table."))
    return _eight_bit_encoding(stream)


def _eight_bit_encoding(stream: BinaryIO) -> str:
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    lines, seen_cyrillic = 1, False
    while block := stream.read(_SAMPLE_BYTES):
        seen_cyrillic = seen_cyrillic or bool(_UTF8_CYRILLIC_WORD.search(block))
        try:
            decoder.decode(block)
        except UnicodeDecodeError as error:
            if seen_cyrillic:
                raise UnreadableError(
                    _("Line {line} is not in UTF-8 like the rest. Save the file in one encoding."),
                    line=lines + block.count(b"\n", 0, error.start),
                ) from error
            return max(_CODE_PAGES, key=lambda page: _likelihood(block, page))
        lines += block.count(b"\n")
    return "utf-8-sig"


def _likelihood(block: bytes, code_page: str) -> float:
    pairs = len(_LIKELY_PAIR.findall(block.decode(code_page, "replace")))
    return pairs * 2 + 2 if code_page == _CODE_PAGES[0] else pairs


def opening_text(stream: BinaryIO, encoding: str) -> str:
    stream.seek(0)
    return stream.read(_SAMPLE_BYTES).decode(encoding, "ignore").lstrip("\ufeff")


def damaged_text(encoding: str) -> UnreadableError:
    return UnreadableError(
        _("The file is damaged: part of it is not {encoding} text."), encoding=encoding
    )
