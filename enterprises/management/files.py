"""What the commands that take statement files share."""

from argparse import ArgumentParser
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from django.utils.translation import gettext, gettext_noop

from enterprises.statements.collection import collect
from enterprises.statements.readers import read_all
from enterprises.statements.register.entry import Entry
from enterprises.statements.source import Options, Reading
from enterprises.statements.statement import Statement
from rating_site.commands import Command
from rating_site.language import say
from rating_site.messages import Message, UserError

MAX_SHOWN = 50
_FLAGS = {"decimal": "--decimal", "year": "--assume-year", "edrpou": "--assume-edrpou"}


def add_file_arguments(parser: ArgumentParser, *, required: bool = True) -> None:
    parser.add_argument("files", nargs="+" if required else "*", type=Path, metavar="FILE")
    parser.add_argument("--decimal", choices=[",", "."], help="for files that do not show it")
    parser.add_argument("--assume-year", type=int, help="for files that name no year")
    parser.add_argument("--assume-edrpou", help="for files that name no enterprise")


def answers_of(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {asks: options[flag[2:].replace("-", "_")] for asks, flag in _FLAGS.items()}
    return {asks: answer for asks, answer in given.items() if answer}


def unreadable(file: str, reason: Message, asks: str = "") -> UserError:
    if asks:
        template = gettext_noop("{file}: {reason} Use {flag}.")
        return UserError(template, file=file, reason=reason, flag=_FLAGS[asks])
    return UserError(gettext_noop("{file}: {reason}"), file=file, reason=reason)


def place_in(file: str, row: int | None) -> str:
    return gettext("{file}, row {row}").format(file=file, row=row) if row else file


def readings_of(
    command: Command, options: Mapping[str, Any], figures: Collection[str]
) -> list[Reading]:
    readings: list[Reading] = []
    for path in options["files"]:
        with command.progress(path.name) as progress:
            asked = Options(figures=figures, **answers_of(options))
            readings += read_all(path, asked, progress=progress)
    return readings


def read_files(
    command: Command, options: Mapping[str, Any], figures: Collection[str]
) -> list[Statement]:
    return read_with_entries(command, options, figures)[0]


def read_with_entries(
    command: Command, options: Mapping[str, Any], figures: Collection[str]
) -> tuple[list[Statement], list[Entry]]:
    """Raises UserError if any file cannot be read, or if none holds a statement."""
    readings = readings_of(command, options, figures)
    for reading in readings:
        if error := reading.error:
            raise unreadable(reading.file, error.message, getattr(error, "asks", ""))
    remarks = [
        (place_in(refusal.file, refusal.row), refusal.problem.message)
        for reading in readings
        for refusal in reading.refusals
    ] + [(reading.file, notice) for reading in readings for notice in reading.notices]
    statements = collect(readings)
    if not statements and any(reading.refusals for reading in readings):
        raise unreadable(*remarks[0])
    for place, message in remarks[:MAX_SHOWN]:
        command.tell(f"{place}: {say(message)}")
    if len(remarks) > MAX_SHOWN:
        command.tell(gettext("And {count} more.").format(count=len(remarks) - MAX_SHOWN))
    return statements, [entry for reading in readings for entry in reading.entries]
