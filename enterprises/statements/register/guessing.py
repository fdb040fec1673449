"""Guesses from an enterprise's name and sector.

Names are spelt in every way, so both they and the phrases below are folded into a loose alphabet.
A phrase begins a word. In it, `…` is the rest of a word and `.` is a word's end.
"""

import re
from functools import lru_cache

from .types import MUNICIPAL, NONPROFIT, PRIVATE, STATE

DEFENCE_SECTORS = frozenset({"84.22", "25.40", "30.40"})

_LOOSE = str.maketrans("ABCEHIKMOPTXYІЇЙЫЄЭҐ", "АВСЕНИКМОРТХУИИИИЕЕГ", "ЬЪ'’ʼ`´‘\xad")
_NOT_LETTERS = re.compile(r"[\W_]+")
_COMMONEST = ("ТОВАРИСТВО З ОБМЕЖ", "ТОВ ", "ПРИВАТНЕ ПІДПРИЄМСТВО", "ФЕРМЕРСЬКЕ ", "ПП ")
_LETTERS_READ = 250


def _phrases(text: str) -> str:
    loose = "|".join(re.split(r",\s+", text.strip())).upper().translate(_LOOSE)
    return loose.replace(".", r"\b").replace("…", r"\w{0,20}")


def _any_of(text: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{_phrases(text)})")


_MILITARY_UNITS = """
    ві+с[ьк]… ?част, ві+ськ… ч., в ?ч ?[а-я]? ?[0-9]{3}, во[иі]+нск… част, військ… комісаріат,
    центр… комплектування, квартирно ?експлуатаційн, військов… (?:медичн… )?(?:клінічн|госпітал),
    військово медичн… (?:центр|управл), прикордонн… заг[іо]н, гарнізонн… будин"""
_COMPANIES = """
    тов., тзов., т з о в., т зов., стов., стзов., тдв., тздв., ооо., прат., пат., ат., ват., зат.,
    пп., псп., мпп., пмп., пвкп., пвп., пог., фг., сфг., ф г., с ф г., свк., дчп., пт., ксп.,
    тов… [зс] ?(?:об|дод), обмежен… ?відп, акц…нерн… (?:тов|банк), фермерське, селянське,
    приватне підпр, (?:селянська|фермерська) спілка,
    ^підприємство.(?![^!]*(?:комун|держ|некомерц|ради.)),
    приватн[еао].(?! (?:… ){0,5}(?:орган|установ|заклад|школа|гімназ|ліцей|некомерц|неприбут)),
    мале.(?! (?:комунальн|державн)), колективне.(?! сад), дочірн, іноземне., повне тов, командитн,
    адвокатськ[еа]., споживче тов, спілк… споживч, …споживспілк, виробнич… кооператив, …фірма.,
    товарн… біржа, ломбард., кооперативне.(?! сад),
    підпр… (?:… ){0,3}(?:об ?єдн… громад|громадської|профспіл|релігійної|благодійної|споживчої)"""
_INSTITUTIONS = "не ?ком…рц, неприбутк, непідприємн, кнп., заклад., установа."
_NONPROFITS = f"""
    {_INSTITUTIONS}, {_MILITARY_UNITS}, кнмп., нкп., кз., ку., ду., кзоз., го., бо., бф., мбф.,
    гс., (?:державна|комунальна|приватна) організація., ппо., ро., рг., осбб, осмд., жбк., ок.,
    сок., гбк., агк., днз., здо., ззсо., зош., к?дюсш., упц., угкц., пцу., спі…сник,
    об ?єднання (?:спів|власник|громадян|мешк), багатокварт, власників (?:квартир|буд|жит|гараж),
    громада., громадськ[аеі]., благодійн, парафі, релігійн, проф(?:есійн…)? ?спіл,
    проф(?:ком.|орган), первинн… (?:орган|проф), спілка., асоціація., організація., федерація.,
    партія., партії., церква., монастир., єпархія., роботодавц, самоорганізац, самоврядув,
    пенсійн… фонд, торгово промислов… палат, обслугов… (?:… ){{0,3}}…коопер, житлов… (?:… )?коопер,
    …гаражн… (?:… )?(?:…коопер|тов), автокооператив.,
    (?:сад[іо]?в|дачн)… (?:… ){{0,2}}(?:товариство|коопер|об ?єдн)"""
_FORMS = {
    PRIVATE: _COMPANIES,
    NONPROFIT: _NONPROFITS,
    MUNICIPAL: "ком+унал…н(?:е|ий|а|о)., комунальної власності, [жлор]?кп., муніципальне.",
    STATE: "державн(?:е|ий|а|о)., казенне., дп., національн… (?:акціонерн|атомн|енергетичн)",
}
_FORM = re.compile(
    r"\b(?:{})".format("|".join(f"(?P<{name}>{_phrases(text)})" for name, text in _FORMS.items()))
)
_MILITARY = _any_of(_MILITARY_UNITS)
_SERVICE = _any_of(f"""
    {_INSTITUTIONS}, лікарня., поліклініка., амбулаторія., …диспансер., госпіталь., пологов… буд,
    цпмсд., црл., хоспіс., медико санітарн, первинн… мед, екстрен… мед, переливання крові, школа.,
    ліцей., гімназія., коледж., училище., університет., дитяч… садок, ясла., інтернат., музей.,
    бібліотека., театр., філармонія., заповідник., ансамбль., підвищення кваліф""")
_BODY = _any_of("""
    рада., відділ., управління., департамент., служба., комітет., виконком, адміністрація., суд.,
    інспекція., прокуратура., міністерство., клуб., товариство (?:… )?(?:мислив|рибал|червон)""")
_STATE_HOLDING = _any_of("(?:державна|національна) (?:акціонерна|атомна|енергетична), [дн]ак.")
_PARENT_FIRM = _any_of(f"{_COMPANIES}, компанії., фірми., корпорації., лтд., гмбх.")
_UTILITY = _any_of("""
    (?:міської|селищної|сільської|районної|обласної) ради., комунального господ, …комуненерго,
    …водоканал., водопровідно каналіз""")
_PUBLIC_SERVICES = ("85.1", "85.2", "85.3", "85.4", "86.1", "86.21", "86.22", "87", "88")
_MEMBERS_SECTORS = ("84", "94", "99")


def guess_type(name: str, kved: str) -> str:
    """The first legal form in the name counts: a firm's trade union is named after the firm."""
    if name.startswith(_COMMONEST):
        return PRIVATE
    words = _words(name)
    if not (form := _FORM.search(words)):
        return _type_without_form(words, kved)
    if form.lastgroup == NONPROFIT:
        return NONPROFIT
    if form.start() and kved.startswith("94"):
        return NONPROFIT
    if form.lastgroup == PRIVATE:
        is_limited = form[0].startswith(("ТОВ", "ТЗОВ", "ОБМЕЖ"))
        return STATE if _STATE_HOLDING.search(words) and not is_limited else PRIVATE
    if _SERVICE.search(words) or kved.startswith(_PUBLIC_SERVICES):
        return NONPROFIT
    # ДП stands for a subsidiary as well as for a state enterprise.
    if form[0] == "ДП" and _PARENT_FIRM.search(words) and not _STATE_HOLDING.search(words):
        return PRIVATE
    return str(form.lastgroup)


def is_military(name: str) -> bool:
    return not name.startswith(_COMMONEST) and bool(_MILITARY.search(_words(name)))


def _type_without_form(words: str, kved: str) -> str:
    if _SERVICE.search(words) or kved.startswith((*_PUBLIC_SERVICES, *_MEMBERS_SECTORS)):
        return NONPROFIT
    trades = "01" <= kved < "57"
    if not trades and _BODY.search(words):
        return NONPROFIT
    if _UTILITY.search(words):
        return MUNICIPAL
    return NONPROFIT if kved == "81.10" else PRIVATE  # Mostly home owners and garage owners.


@lru_cache(maxsize=16)
def _words(name: str) -> str:
    return _NOT_LETTERS.sub(" ", name[:_LETTERS_READ].upper().translate(_LOOSE)).strip()
