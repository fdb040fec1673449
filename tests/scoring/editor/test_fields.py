import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.editor.fields import NumberField, PercentField, YearsField, write_number

LANGUAGES = st.sampled_from(["uk", "en"])


@settings(derandomize=True, deadline=None)
@given(st.floats(-1e15, 1e15), st.floats(0, 0.25), LANGUAGES)
def test_what_is_written_reads_back_exactly(number, share, language):
    with translation.override(language):
        assert NumberField("").clean(write_number(number)) == number
        assert PercentField("", most=25).clean(write_number(share, 100)) == share


@pytest.mark.parametrize(
    ("typed", "number"), [("−0,25", -0.25), ("1\u00a0200,5", 1200.5), ("1,250", 1.25), (" 3 ", 3)]
)
def test_numbers_as_ukrainians_write_them(typed, number):
    with translation.override("uk"):
        assert NumberField("").clean(typed) == number


@pytest.mark.parametrize("typed", ["2024 7100", "2024 = x", "2024 = 1\n2024 = 2"])
def test_yearly_constants_are_refused_unless_plain(typed):
    assert YearsField("").clean("2023 = 6700\r\n\r\n2024: 7 100") == {2023: 6700, 2024: 7100}
    with pytest.raises(ValidationError):
        YearsField("").clean(typed)
