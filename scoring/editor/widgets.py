"""Widgets that need no templates: a method has hundreds of fields, and thousands of options."""

from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString


class QuickText(forms.TextInput):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rest = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<input type="text" name="{}" value="{}"{}>', name, value or "", rest)


class QuickSelect(forms.Select):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rest, options = flatatt(self.build_attrs(self.attrs, attrs)), _options(self.choices, value)
        return format_html('<select name="{}"{}>{}</select>', name, rest, options)


def _options(choices: Any, chosen: Any) -> SafeString:
    return format_html_join("", "{}", ((_option(v, label, chosen),) for v, label in choices))


def _option(value: Any, label: Any, chosen: Any) -> SafeString:
    if isinstance(label, list | tuple):
        return format_html('<optgroup label="{}">{}</optgroup>', value, _options(label, chosen))
    selected = " selected" if str(value) == chosen else ""
    return format_html('<option value="{}"{}>{}</option>', value, selected, label)
