"""Built into every template."""

from django import template

from ..statements.names import short_name

register = template.Library()
register.filter(short_name)
