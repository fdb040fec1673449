"""Which of the lines above a PDF's table are its header, and the fields that wrap in it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .headers import folded
from .pdf_page import Line, Word
from .pdf_tables import PageRow
from .print_header import is_header_text, is_title

_BLANK_OPENING = re.compile(
    r"дата \( ?(?:рік|год)|^коди$|^(?:підприємство|предприятие)\b.*(?:дрпоу|грпоу)"
)
_CODE_LABEL = re.compile(r"[єе][дг]рпоу|edrpou")
_NAME_LABEL = re.compile(r"(?:підприємство|предприятие|enterprise):?")
_CAPTION = re.compile(r"\(\s?(?:найменування|наименование)|коди$")
_AUDITOR = re.compile(r"аудит.*дрпоу|audit.*edrpou")
_OF_THE_FORMS = re.compile(
    r"^\(|^(?:\w+ ){0,3}фінансов\w+ звіт|"
    r"(?:сум|показник|дан)\w+ .*(?:наведен|подан|виражен|зазначен)\w+ [ув] "
)
_LONGEST_HEADER = 60
_ABOVE_TITLE = 5


def header_rows(lines: Sequence[Line], page: int) -> Iterator[PageRow]:
    """From the lines since the last table. A report's own text says nothing of the form."""
    near = _without_prose([line for line in lines if line.page.number >= page - 1])
    near = near[-_LONGEST_HEADER:]
    header = near[_start(near, page) :]
    named = next((line for line in header if _CODE_LABEL.search(folded(line.text))), None)
    named = named or next(
        (line for line in header if _NAME_LABEL.fullmatch(folded(line.words[0].text))), None
    )
    name, used = _wrapped_name(header, named) if named else ("", set())
    if named and name:
        yield named.page.number, ["Підприємство", name]
    rest = (Line(line.page, [word for word in line.words if word not in used]) for line in header)
    yield from _unwrapped([line for line in rest if line.words])


def footer_rows(lines: Sequence[Line], page: int) -> list[PageRow]:
    """What stands right under the last table, which may name the unit."""
    own = [line for line in lines[:_ABOVE_TITLE] if line.page.number == page]
    return _unwrapped(_without_prose(own))


def _start(lines: Sequence[Line], page: int) -> int:
    texts = [folded(line.text) for line in lines]
    openings = [at for at, text in enumerate(texts) if _BLANK_OPENING.search(text)]
    titles = [at for at, line in enumerate(lines) if is_title(line.text)]
    if openings:
        first = next(at for at in openings if at > openings[-1] - 8)
        # A name, or the title of a small form, may begin above the first field.
        above = [at for at in range(first) if lines[at].page is lines[first].page]
        return min([first, *above[-_ABOVE_TITLE:]])
    if not titles:
        return max(len(lines) - 4, sum(line.page.number < page for line in lines))
    title = next(at for at in titles if at > titles[-1] - 4)
    own = [at for at in range(title) if lines[at].page is lines[title].page]
    fields = [at for at in own[-20:] if is_header_text(lines[at].text)]
    return min([title, *own[-_ABOVE_TITLE:], *fields])


def _without_prose(lines: Sequence[Line]) -> list[Line]:
    """Without a report's paragraphs, and the auditor's details."""
    kept, runs_on = [], False
    for above, line in zip([None, *lines], lines, strict=False):
        text = folded(line.text)
        is_full = _is_full(line)
        is_prose = (runs_on and above and line.distance_to(above) < 1.8 and not is_title(text)) or (
            is_full and not is_header_text(text) and not _OF_THE_FORMS.search(text)
        )
        runs_on = bool(is_prose and is_full)
        if _BLANK_OPENING.search(text) or not (is_prose or _AUDITOR.search(text)):
            kept.append(line)
    return kept


def _is_full(line: Line) -> bool:
    """Running text from margin to margin."""
    if sum(word.text[0].islower() for word in line.words) < 5:
        return False
    lines = line.page.lines
    width = max(own.words[-1].right for own in lines) - min(own.words[0].left for own in lines)
    gaps = [right.left - left.right for left, right in pairwise(line.words)]
    return line.words[-1].right - line.words[0].left > 0.75 * width and max(gaps) < 1.5 * line.size


def _unwrapped(lines: Sequence[Line]) -> list[PageRow]:
    """A label or a unit that runs on to the next line becomes one cell."""
    rows: list[PageRow] = []
    above: list[tuple[Word, list[str], int]] = []
    for line in lines:
        cells: list[str] = []
        above = [
            each
            for each in above
            if 0 < line.words[0].baseline - each[0].baseline < 1.6 * line.size
        ]
        for phrase in line.phrases():
            start = next((each for each in above if _runs_on(each[0], phrase)), None)
            if start:
                start[1][start[2]] += f" {phrase.text}"
                above.remove(start)
                above.append((phrase, *start[1:]))
            else:
                above.append((phrase, cells, len(cells)))
                cells.append(phrase.text)
        rows.append((line.page.number, cells))
    return rows


def _runs_on(upper: Word, lower: Word) -> bool:
    is_aligned = min(abs(upper.left - lower.left), abs(upper.centre - lower.centre)) < 2
    if not is_aligned or upper.baseline >= lower.baseline - lower.size / 2:
        return False
    return upper.text == "за" or (lower.text[0].islower() and not is_header_text(lower.text))


def _wrapped_name(lines: Sequence[Line], named: Line) -> tuple[str, set[Word]]:
    """The name stands left of "за ЄДРПОУ", on as many lines as it needs."""
    right, index = _label_left(named), lines.index(named)
    own = [named]
    for step in (-1, 1):
        for line in lines[index + 1 :] if step > 0 else reversed(lines[:index]):
            words = _before(line, right)
            text = " ".join(word.text for word in words)
            is_apart = line.distance_to(own[-1 if step > 0 else 0]) > 1.6
            if is_apart or _CAPTION.match(folded(text)) or is_header_text(text):
                break
            own.insert(len(own) if step > 0 else 0, line)
    words = [word for line in own for word in _before(line, right)]
    labels = [w for line in own for w in line.words[:1] if _NAME_LABEL.fullmatch(folded(w.text))]
    if is_header_text(" ".join(word.text for word in _before(named, right))):
        return "", set()
    return " ".join(word.text for word in words).strip(",; "), {*words, *labels}


def _label_left(line: Line) -> float:
    texts = [folded(word.text) for word in line.words]
    at = next((n for n, text in enumerate(texts) if _CODE_LABEL.search(text)), None)
    if at is None:
        return float("inf")
    while at and texts[at - 1] in ("за", "по", "код", "ідентифікаційний"):
        at -= 1
    return line.words[at].left


def _before(line: Line, right: float) -> list[Word]:
    """The line's phrases that begin left of the label, without the name's own label."""
    phrases = [phrase for phrase in line.phrases() if phrase.left < right - 1]
    phrases = [phrase for phrase in phrases if not re.fullmatch(r"[0-9 ]{8,}", phrase.text)]
    words = [word for word in line.words if any(map(word.overlaps, phrases))]
    if any(_CODE_LABEL.search(folded(word.text)) for word in line.words):
        words = [word for word in words if word.left < right]
    return words[1:] if words and _NAME_LABEL.fullmatch(folded(words[0].text)) else words
