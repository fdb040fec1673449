"""The flags that choose a method and a cohort."""

import tomllib
from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from scoring.engine.cohort import Cohort
from scoring.engine.declaration import Method
from scoring.engine.library import DEFAULT_METHOD, find_method, vary
from scoring.engine.peers import SECTOR, WHOLE


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def add_cohort_arguments(parser: ArgumentParser) -> None:
    lists = {
        "--region": "codes, such as 18",
        "--sector": "КВЕД sections or codes, such as 10,11",
        "--size": "of micro,small,medium,large",
        "--territory": "how КАТОТТГ codes begin, such as UA1802",
        "--type": "of private,state,municipal,nonprofit",
        "--edrpou": "these enterprises only",
    }
    for flag, text in lists.items():
        parser.add_argument(flag, type=_listed, action="extend", default=[], help=text)
    parser.add_argument("--top", type=int, metavar="N", help="the N largest by revenue")
    parser.add_argument("--peers", choices=[SECTOR, WHOLE], help="whom each is scored among")


def cohort_of(options: Mapping[str, Any]) -> Cohort:
    flags = ("region", "sector", "size", "edrpou", "top", "territory", "type", "peers")
    return Cohort.of(*(options[name] for name in flags))


def add_method_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--method", default=DEFAULT_METHOD, help="an id, or a method's file")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a field of the method, such as trim=0",
    )


def method_of(options: Mapping[str, Any]) -> Method:
    pairs = (change.partition("=") for change in options["set"])
    return vary(find_method(options["method"]), **{key: _value(text) for key, _, text in pairs})


def _value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
