"""The unit and the currency, from a title, a heading or a cell."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .headers import folded

_MULTIPLES = {
    1.0: r"т[иы]с(?:яч\w*)?|thousands?|ths|thsd|'?000s?(?<![0-9]000)|1 ?000(?= ?(?:грн|uah))|"
    r"[кk](?= ?(?:грн|uah))|т(?=\. ?грн)|(?<=uah )k",
    1000.0: r"млн|мільйон\w*|миллион\w*|millions?|mln|mn|mio|m(?= ?uah)|(?<=uah )m",
    1e6: r"млрд|мільярд\w*|миллиард\w*|billions?|bln|bn",
}
_MULTIPLE = "|".join(_MULTIPLES.values())
_HRYVNIA = r"грн|грив[еня]\w*|uah|hryvn\w+|₴"
_FOREIGN = (
    r"дол|долл|долл?ар(?:|и|ы|ів|ов|ах)|dollars?|[єе]вро|euros?|руб|рубл\w+|злот(?:их|і|ий)|"
    r"фунт(?:и|ів|ах)|юан\w+|у\. ?[ое]\.?|usd|eur|gbp|pln|chf|rub|cny|czk|[$€£]"
)
_MONEY = f"{_MULTIPLE}|{_HRYVNIA}|{_FOREIGN}"
_LETTER = r"[^\W\d_]"


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!{_LETTER})(?:{pattern})(?:(?!{_LETTER})|(?=грн|uah))")


_SCALES = {scale: _word(pattern) for scale, pattern in _MULTIPLES.items()}
_IN_HRYVNIAS = re.compile(rf"(?:{_HRYVNIA})(?!{_LETTER})")
_IN_FOREIGN = _word(_FOREIGN)
_RUN = rf"(?:(?:{_MONEY})(?!{_LETTER})[ .]*)+"
# "Over 100 million hryvnias" is an amount and no unit. A year or a line's code is no amount.
_AMOUNT = re.compile(
    r"(?:\b(?:понад|більш\w*|менш\w*|вище|нижче|свыше|более|менее|over|above|below|under|than)\b|"
    rf"[<>≥≤]) ?(?:[^\s,(;:]+ ){{0,3}}?[0-9.,$€]*{_RUN}|"
    rf"(?<![0-9.№'])(?!(?:19|20)[0-9]{{2}} |000|1 ?000 ?(?:грн|uah))[0-9]+(?:[ .,][0-9]+)* ?{_RUN}|"
    rf"[$€£] ?(?!000)[0-9][0-9.,]* ?(?:{_RUN})?|\b(?:курс\w*|exchange rate)\b[^;)]*"
)
_LABEL = re.compile(r"одиниц\w+ вим|од\. ?вим|единиц\w+ изм|ед\. ?изм|^units?\b")
_CURRENCY_LABEL = re.compile(r"валют[аі](?! баланс)|currency")
_DECLARED = re.compile(rf"(?:^|[,(:;/–—-] ?|\b(?:[ув]|in) )(?:{_MONEY})(?!{_LETTER})")
_AT_END = re.compile(rf"(?:{_MONEY})[ .)*]*$")
_BETWEEN_WORDS = re.compile(r"[^\W\d_]+")
_UNIT_WORDS = re.compile(rf"(?<!{_LETTER})(?:(?:[ув]|in) )?(?:тисгрн|млнгрн|{_RUN})(?:сша)?")


@dataclass(frozen=True)
class Unit:
    scale: float | None = None
    """Thousands of hryvnias in it; None when it is foreign, or not understood."""
    currency: str = ""
    is_labelled: bool = False


@lru_cache(maxsize=1024)
def unit_in(text: str) -> Unit | None:
    """None when the text does not speak of the unit."""
    text = _AMOUNT.sub(" ; ", folded(text[:1000])).strip()
    is_labelled, of_currency = bool(_LABEL.search(text)), bool(_CURRENCY_LABEL.search(text))
    scales = [scale for scale, words in _SCALES.items() if words.search(text)]
    in_hryvnias = _IN_HRYVNIAS.search(text)
    is_declared = is_labelled or of_currency or _DECLARED.search(text)
    foreign = _IN_FOREIGN.search(text)
    if foreign and (scales or is_declared):
        is_aside = in_hryvnias and in_hryvnias.start() < foreign.start() and "еквівалент" in text
        if not is_aside:
            return Unit(None, foreign[0], is_labelled)
    if scales and (in_hryvnias or (is_declared and _AT_END.search(text)) or is_labelled):
        return Unit(scales[0] if len(scales) == 1 else None, "", is_labelled)
    if in_hryvnias and (is_labelled or not of_currency) and (is_declared or _AT_END.search(text)):
        return Unit(0.001, "", is_labelled)
    if is_labelled and _BETWEEN_WORDS.findall(_LABEL.split(text)[-1])[1:]:
        return Unit(None, "", is_labelled)
    return None


def scale_in(caption: str) -> float | None:
    """Thousands of hryvnias in the unit that the caption names."""
    return unit.scale if (unit := unit_in(caption)) else None


def currency_in(caption: str) -> str:
    """The foreign currency that the caption gives as the unit, in its own words; else nothing."""
    return unit.currency if (unit := unit_in(caption)) else ""


def without_unit(text: str) -> str:
    return _UNIT_WORDS.sub(" ", folded(text))


def is_hryvnia(currency: str) -> bool:
    """Of a cell that names a currency, perhaps by its ISO number."""
    text = folded(currency).removesuffix(".0")
    return text == "980" or bool(_IN_HRYVNIAS.search(text) and not _IN_FOREIGN.search(text))
