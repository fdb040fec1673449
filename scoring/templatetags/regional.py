from django import template

from ..forms.choices import regions_to_rate

register = template.Library()
register.simple_tag(regions_to_rate)
