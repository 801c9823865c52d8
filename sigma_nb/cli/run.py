"""`sigma-nb run`: a file of statements, with one line for each result."""

from __future__ import annotations

import argparse

from sigma_nb.cli.console import read_source, remark
from sigma_nb.cli.numbering import numbered
from sigma_nb.cli.options import add_session_options, opened_session
from sigma_nb.errors import SigmaError
from sigma_nb.language.results import Result
from sigma_nb.notation import parse
from sigma_nb.runtime.progress import ProgressBar


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    summary = "run a file of statements, and print one line for each result"
    parser = subparsers.add_parser("run", help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="the file, or - for standard input")
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")
    add_session_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    text, file = read_source(arguments.file)
    with opened_session(arguments, cache=not arguments.no_cache) as session:
        session.progress = bar = ProgressBar()

        def show(line: Result) -> None:
            bar.clear()
            print(_line(line, arguments.latex), flush=True)

        session.printer = show
        for number, statement in numbered(parse(text, session.limits, file), text):
            with bar:
                _, result, notes = outcome = session.execute(statement, text, number, file)
                try:
                    line = None if result is None or statement.silent else _line(result, arguments.latex)
                except SigmaError as error:  # terms are only written out now
                    raise error.at(text, statement.start, file) from None
            for warning in outcome.warnings:
                remark("warning", warning)
            if line is not None:
                print(line, flush=True)
            for note in notes:
                remark("note", note)
    return 0


def _line(result: Result, as_latex: bool) -> str:
    text, joint = (result.latex(), " ") if as_latex else (str(result), "; ")
    return joint.join(filter(None, map(str.strip, text.splitlines())))
