"""Enterprises' names: cleaned, shortened, searched and sorted as Ukrainian."""

import html
import re
import unicodedata
from collections.abc import Iterable

MAX_NAME_LENGTH = 500
SORT_KEY_LETTERS = 40

_ENTITY = re.compile(r"&(?:[a-z]{2,8}|#[0-9]{1,7}|#x[0-9a-f]{1,6});", re.IGNORECASE)
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\ufeff]")
_APOSTROPHE = re.compile("['’ʼ`´‘]")
_WORD = re.compile(r"[^\W_]+")
_ALPHABET = " 0123456789абвгґдеєёжзиіїйклмнопрстуфхцчшщъыьэюяabcdefghjklmnopqrstuvwxyz"
_SORT_DIGITS = {letter: f"{position:02d}" for position, letter in enumerate(_ALPHABET)}

_LEGAL_FORMS = {
    "сільськогосподарське товариство з обмеженою відповідальністю": "СТОВ",
    "товариство з обмеженою відповідальністю": "ТОВ",
    "товариство з додатковою відповідальністю": "ТДВ",
    "приватне акціонерне товариство": "ПрАТ",
    "публічне акціонерне товариство": "ПАТ",
    "відкрите акціонерне товариство": "ВАТ",
    "закрите акціонерне товариство": "ЗАТ",
    "акціонерне товариство": "АТ",
    "приватне сільськогосподарське підприємство": "ПСП",
    "приватне підприємство": "ПП",
    "комунальне некомерційне підприємство": "КНП",
    "комунальне підприємство": "КП",
    "державне підприємство": "ДП",
    "дочірнє підприємство": "ДчП",
    "селянське (фермерське) господарство": "СФГ",
    "фермерське господарство": "ФГ",
    "об'єднання співвласників багатоквартирного будинку": "ОСББ",
    "громадська організація": "ГО",
    "благодійна організація": "БО",
    "обслуговуючий кооператив": "ОК",
    "житлово-будівельний кооператив": "ЖБК",
    "сільськогосподарський виробничий кооператив": "СВК",
}
_ABBREVIATIONS = list(_LEGAL_FORMS.values())
_LEGAL_FORM = re.compile(
    r"\b(?:{})\b\s*".format(
        "|".join(
            "({})".format(
                re.escape(form)
                .replace("обмеженою", r"обмеж\w*")  # Filers misspell these two in many ways.
                .replace("відповідальністю", r"відпов[\w\xad]*")
                .replace("і", "[іi]")
                .replace("'", _APOSTROPHE.pattern)
                .replace(r"\ ", r"\s*")
            )
            for form in _LEGAL_FORMS
        )
    ),
    re.IGNORECASE,
)
_LEADING_WORDS = {short.casefold() for short in _ABBREVIATIONS} | {"тзов"}


def clean_name(text: str) -> str:
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text[:MAX_NAME_LENGTH])
    return " ".join(_INVISIBLE.sub(" ", unicodedata.normalize("NFC", text)).split())


def short_name(name: str) -> str:
    """The name with its legal form abbreviated."""
    return _LEGAL_FORM.sub(lambda m: _ABBREVIATIONS[(m.lastindex or 1) - 1] + " ", name).strip()


def search_key(text: str) -> str:
    """Lower-case words, without quotes or apostrophes and with one kind of і."""
    folded = _APOSTROPHE.sub("", unicodedata.normalize("NFC", text).casefold())
    return " ".join(_WORD.findall(folded.replace("i", "і")))


def index_keys(name: str, former: Iterable[str] = ()) -> tuple[str, str]:
    """What a name is searched by, and what it is sorted by.

    The first holds both spellings of the legal form, and the words of former names. The second
    leaves the form out and is all digits, so every database collation puts Ґ, Є, І and Ї in their
    places.
    """
    full, short = search_key(name), search_key(short_name(name))
    first, _, rest = short.partition(" ")
    own = rest if first in _LEADING_WORDS and rest else short
    order = "".join([_SORT_DIGITS.get(letter, "99") for letter in own[:SORT_KEY_LETTERS]])
    search = full if first in full.split() else f"{first} {full}"
    for other in former:
        words = [*search.split(), *index_keys(other)[0].split()]
        search = " ".join(dict.fromkeys(words))
    return search, order
