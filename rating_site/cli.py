"""The `enterprise-rating` command, which is also `manage.py`."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


@contextmanager
def settings_checked() -> Iterator[None]:
    """A bad setting ends the process with one line, whichever program has started it."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rating_site.settings")
    try:
        # Loaded here, or Django would report a bad setting as an unknown command.
        settings.INSTALLED_APPS  # noqa: B018
        yield
    except ImproperlyConfigured as error:
        sys.exit(str(error))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    with settings_checked():
        execute_from_command_line()
