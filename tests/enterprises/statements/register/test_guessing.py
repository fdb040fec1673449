import pandas as pd
import pytest

from enterprises.statements.names import clean_name
from enterprises.statements.register.entry import Entry, Source
from enterprises.statements.register.guessing import guess_type
from enterprises.statements.register.record import Record
from enterprises.statements.statement import Statement

TYPES = {
    "nonprofit": [
        ("КОМУНАЛЬНЕ НЕКОМЕРЦIЙНЕ ПIДПРИЄМСТВО «Вигадане»", ""),
        ("Комунальне не комерційне підприємство «Вигадане»", "47.73"),
        ("KHП «ЦПМСД» Вигаданої ради", ""),
        ("КП «Вигадана обласна лікарня»", ""),
        ("Комунальне підприємство «Вигадане»", "86.10"),
        ("Вигаданий заклад дошкільної освіти (ясла-садок)", ""),
        ("Приватна організація (установа, заклад) «Вигадана»", "85.59"),
        ("Приватна загальноосвітня школа «Вигадана»", ""),
        ("Вигаданий ліцей №3", ""),
        ("Військова частина А0000", ""),
        ("в/ч А 0000", ""),
        ('ОБ"ЄДНАННЯ СПIВЛАСНИКIВ БУДИНКУ «Вигадане»', "68.20"),
        ("ОСББ«Вигадане»", ""),
        ("«Вигадана 12»", "81.10"),
        ("Первинна профспілкова організація ТОВ «Вигадане»", ""),
        ("ППО ПрАТ «Вигадане»", ""),
        ("Громадська органiзацiя «Вигадана»", "46.90"),
        ("Релігійна громада села Вигадане", ""),
        ("Житлово-будівельний кооператив «Вигаданий»", "41.20"),
        ("Відділ освіти Вигаданої міської ради", ""),
        ("Державна установа «Вигадана»", "71.20"),
    ],
    "private": [
        ("ТОВ «Школа танцю»", "85.52"),
        ("Приватне пiдприємство «Автошкола-заклад»", "85.53"),
        ("Тoваpиствo з oбмеженoю вiдпoвiдaльнiстю «Благодійник»", "46.90"),
        ("ТзОВ «ОСББ-сервіс»", "81.10"),
        ("Підприємство об'єднання громадян «Вигадане»", "14.12"),
        ("Дочірнє підприємство «Санаторій» ПрАТ профспілок", "86.10"),
        ("ДП «Вигадане» ТОВ «Мати»", "41.20"),
        ("Вигадане сільське споживче товариство", "47.11"),
        ("Сільськогосподарський виробничий кооператив «Спілка»", "01.11"),
        ("Будівельне управління №5", "41.20"),
        ("", ""),
    ],
    "municipal": [
        ("КП «Водоканал» Вигаданої міської ради", "36.00"),
        ("Вигадане міське комунальне пiдприємство", "81.10"),
        ("Комунальне підприємство «Міжлікарняна аптека»", "47.73"),
        ("Вигадане виробниче управління житлово-комунального господарства", "38.11"),
    ],
    "state": [
        ("Державне підприємство «Вигадане лісове господарство»", "02.10"),
        ("ДП «Вигаданий лісгосп»", "02.10"),
        ("ПАТ «Державна акціонерна компанія «Вигадана»", "46.46"),
    ],
}


@pytest.mark.parametrize(("type_", "name", "kved"), [(t, *e) for t in TYPES for e in TYPES[t]])
def test_a_type_is_guessed_however_the_name_is_spelt(type_, name, kved):
    assert guess_type(name, kved) == type_


@pytest.mark.parametrize(
    ("name", "legal_form", "expected"),
    [
        ("Лікарня «Вигадана»", "150", ("nonprofit", Source.GUESS)),
        ("Лікарня «Вигадана»", "240", ("private", Source.FILING)),
        ("«Вигадане»", "150", ("municipal", Source.FILING)),
        ("«Вигадане»", "855", ("nonprofit", Source.FILING)),
        ("КП «Вигадане»", "610", ("municipal", Source.GUESS)),
    ],
)
def test_a_legal_form_decides_unless_a_nonprofit_could_have_it(name, legal_form, expected):
    entry = Entry("99000011", 2022, Source.FILING, legal_form=legal_form)
    assert Record([Statement("99000011", 2021, name)], [entry]).type(2021) == expected


@pytest.mark.parametrize(
    ("name", "kved", "hidden"),
    [
        ("ВIЙСЬКОВА ЧАСТИНА А0000", "86.10", True),
        ("В/Ч 0000", "", True),
        ("ТОВ «Вигадане»", "25.40", True),
        ("ДП «Вигадане»", "30.40", True),
        ("Вигадане управління", "84.22", True),
        ("ТОВ «Військторг»", "47.19", False),
        ("ПП «ВЧ 2000»", "25.50", False),
    ],
)
def test_the_military_is_hidden_even_after_a_change_of_sector(name, kved, hidden):
    statements = [Statement("99000011", 2021, name, kved=kved), Statement("99000011", 2022, "Нове")]
    assert Record(statements).hidden().value is hidden


def test_real_names(shared):
    path, columns = shared / "real" / "zhytomyr-oblast.csv", ["edrpou", "name", "kved"]
    table = pd.read_csv(path, sep=";", usecols=columns, dtype=str).fillna("").drop_duplicates()
    types = pd.Series(map(guess_type, table["name"].map(clean_name), table["kved"]), table.index)
    names = table["name"].str.upper().str.replace("I", "І")
    assert set(types[names.str.contains("НЕКОМЕРЦІЙНЕ|^ОСББ|^ВІЙСЬКОВА|^КНП")]) == {"nonprofit"}
    assert set(types[names.str.match("ТОВАРИСТВО З|ФЕРМЕРСЬКЕ|ПРИВАТНЕ ПІДПР")]) == {"private"}
    assert set(types[table["edrpou"].isin(["25776486", "24981089"])]) == {"nonprofit"}
