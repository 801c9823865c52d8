"""The options that `run` and `verify` share, and the session that they describe."""

from __future__ import annotations

import argparse
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields

from sigma_nb.language.session import Session
from sigma_nb.limits import Limits

_LIMIT_NAMES = [field.name for field in fields(Limits)]
_COUNT = re.compile(r"[0-9]{1,30}|[0-9]{1,3}([,_][0-9]{3}){1,9}")


def add_session_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=N",
        help=f"set a limit: {', '.join(_LIMIT_NAMES)}",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=_count, metavar="N", help="spread independent pieces over N processes")
    where.add_argument("--scheduler", type=_address, metavar="ADDRESS", help="spread them over a Dask cluster")


@contextmanager
def opened_session(arguments: argparse.Namespace, cache: bool) -> Iterator[Session]:
    session = Session(cache=cache, limits=Limits(**dict(arguments.limit)))
    if arguments.workers is None and arguments.scheduler is None:
        yield session
        return
    logging.disable()  # Dask logs a traceback for each failure, which the session reports in one line
    try:
        session.connect(str(arguments.workers or arguments.scheduler))
        yield session
    finally:
        session.connect("off")
        logging.disable(logging.NOTSET)


def _count(text: str) -> int:
    number = int(text.replace(",", "")) if _COUNT.fullmatch(text.strip()) else 0
    if number < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return number


def _address(text: str) -> str:
    if ":" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address such as tcp://host:8786")
    return text


def _limit(text: str) -> tuple[str, int]:
    name, equals, number = text.partition("=")
    if not equals or name.strip() not in _LIMIT_NAMES:
        raise argparse.ArgumentTypeError(f"write NAME=N, where NAME is one of {', '.join(_LIMIT_NAMES)}")
    return name.strip(), _count(number)
