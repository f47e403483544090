"""Where the answer of `solve` and `evaluate` goes: the terminal, JSON and files."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Callable

from mga._cli import interrupts, source, terminal
from mga._cli.progress import writing
from mga._problem.instance import Instance
from mga._problem.taillard import best_known
from mga._solution.plan_report import report_of
from mga._solution.summary import Summary
from mga._writers import document, formats

#: From this many operations times a format's cost, a file takes long enough to be announced.
_LONG_WRITE = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    for flags, text in (
        (("-o", "--output"), "write the timetable: .xlsx, .csv or .json"),
        (("--gantt",), "write a Gantt chart: .html, or with Matplotlib .png, .svg or .pdf"),
    ):
        group.add_argument(*flags, action="append", default=[], metavar="FILE", help=text)
    group.add_argument("--json", action="store_true", help="print one JSON object")


class Answer:
    """Made before the search, so that a file that cannot be written costs no waiting."""

    def __init__(self, args: argparse.Namespace, shop: Instance, *inputs: str | None) -> None:
        self._args = args
        self._files = [(path, formats.TIMETABLE.prepare(path, shop)) for path in args.output]
        self._files += [(path, formats.GANTT.prepare(path, shop)) for path in args.gantt]
        for path, _ in self._files:
            check_is_no_input(path, *source.paths(args), *inputs)

    def give(self, summary: Summary, say: Callable[[], None] | None = None) -> int:
        """Returns the exit status. `say` prints something else than the summary."""
        with interrupts.held_back() if self._files else contextlib.nullcontext():
            try:
                if summary.violations and (self._args.json or say):
                    terminal.note(summary.warning)
                if say is not None:
                    say()
                elif self._args.json:
                    terminal.say_json(document.overview(summary))
                else:
                    terminal.say_report(report_of(summary, self._best_known(summary)))
            finally:  # The files are wanted even if nobody reads the summary.
                self._write_files(summary)
        return terminal.INFEASIBLE if summary.violations else 0

    def _write_files(self, summary: Summary) -> None:
        """Try every file, the quickest first, so that little can cost the search's work."""
        failures: list[Exception] = []
        files = sorted(self._files, key=lambda file: file[1].format.cost)
        for index, (path, write) in enumerate(files):
            is_long = summary.shop.times.size * write.format.cost >= _LONG_WRITE
            try:
                with writing(f"Writing {path} ({index + 1} of {len(files)})", is_long):
                    write(summary)
            except KeyboardInterrupt:
                for failure in failures:
                    terminal.note_error(failure)
                terminal.note(f"Not written: {', '.join(name for name, _ in files[index:])}")
                raise
            except Exception as error:
                failures.append(error)
            else:
                terminal.note(f"Wrote {path}")
        for failure in failures[:-1]:
            terminal.note_error(failure)
        if failures:
            raise failures[-1]

    def _best_known(self, summary: Summary) -> int | None:
        """Only for the very shop that it was found for: no rule, nothing frozen or replanned."""
        if getattr(self._args, "frozen", None) is not None:
            return None
        if not source.is_taillard(self._args) or summary.schedule._timed._rules is not None:
            return None
        return getattr(best_known(self._args.shop), summary.objective, None)


def check_is_no_input(path: str, *inputs: str | None) -> None:
    if any(_is_same_file(path, given) for given in inputs if given):
        raise ValueError(f"cannot write {path}: it is an input; choose another name")


def _is_same_file(path: str, given: str) -> bool:
    with contextlib.suppress(OSError, ValueError):
        where = sys.stdin.fileno() if given == source.STANDARD_INPUT else given
        return os.path.samestat(os.stat(path), os.stat(where))
    return False
