"""`mga bench`: run a campaign, and report on its record."""

from __future__ import annotations

import argparse
import json
import logging
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mga._cli import terminal
from mga._cli.parser import Commands
from mga._evaluators.objectives import OBJECTIVES
from mga._writers.gantt.style import require_matplotlib
from mga._writers.target import check_writable, replacing

if TYPE_CHECKING:
    from mga.bench import Method, Run

_SOME_FAILED = 1
_EXAMPLE = "Example: mga bench 20x5 50x10 --method auto --method mga --budget 0.1x --seeds 3"


def register(commands: Commands) -> None:
    summary = "compare methods on many instances, with a record that resumes"
    parser = commands.add_parser("bench", help=summary, description=summary, epilog=_EXAMPLE)
    _add_campaign(parser.add_argument_group("what to run"))
    _add_place(parser.add_argument_group("where to run it"))
    _add_output(parser.add_argument_group("record and report"))
    parser.set_defaults(run=run)


def _add_campaign(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "instances",
        nargs="*",
        metavar="INSTANCES",
        help="Taillard's (ta081, 100x20, all), generated ones (bottleneck-50x10, "
        "uniform-50x10+release), files or folders; a name also takes +blocking, +no-wait, "
        "+no-idle or +parallel3",
    )
    add(
        "--method",
        action="append",
        metavar="[LABEL=]NAME[:SETTING=VALUE,...]",
        help="such as mga or no-beam=auto:beam=false; repeat for more (default: auto)",
    )
    add(
        "--budget",
        action="append",
        help="1x (2*n*m ms), 5s, 200ms, 1e9w (work) or default; repeat for more (default: 1x)",
    )
    add(
        "--objective",
        default="flowtime",
        metavar="NAME[,NAME]",
        help=f"{', '.join(OBJECTIVES)}; a second one breaks ties (default: flowtime)",
    )
    add("--seeds", type=int, default=1, metavar="N", help="run seeds 0 to N-1 (default: 1)")
    add("--per-class", type=int, metavar="N", help="only the first N instances of each class")
    add("--threads", type=int, default=1, metavar="N", help="for each run (default: 1)")


def _add_place(group: argparse._ArgumentGroup) -> None:
    add = group.add_mutually_exclusive_group().add_argument
    add("--workers", type=int, metavar="N", help="local processes (default: fill the cores)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://host:8786")
    group.add_argument(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="stop a run on a local worker after this long, or inf (default: 10 times its time "
        "limit plus 30, and at least 600 without one)",
    )


def _add_output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--record", default="mga-bench.jsonl", metavar="FILE", help="default: %(default)s")
    add("--retry-failed", action="store_true", help="repeat the runs recorded as failed")
    add("--report", action="store_true", help="run nothing, and report on the whole record")
    add(
        "--references",
        metavar="FILE",
        help="a CSV file with the columns name and reference (or the objective)",
    )
    add("--by", choices=("class", "instance", "all"), default="class", help="what a row covers")
    add("--plot", type=Path, metavar="FILE", help="quality against time, as .png, .svg or .pdf")
    add("--json", action="store_true", help="print one JSON object")
    add("--quiet", action="store_true", help="do not announce each run")


def run(args: argparse.Namespace) -> int:
    from mga import bench  # Here and below, so that the other commands start without it.

    if args.report == bool(args.instances):
        raise ValueError("give either instances, such as 20x5, or --report (see mga bench --help)")
    # Before the campaign, so that a slip here does not come to light hours later.
    bench.report([], references=args.references)
    if args.plot:
        _check_plot(args.plot, Path(args.record))
    runs = bench.load(args.record) if args.report else _campaign(args)
    report = bench.report(runs, references=args.references, by=args.by)
    if args.json:
        terminal.say_json({"record": args.record, "rows": [asdict(row) for row in report.rows]})
    else:
        terminal.say(*str(report).splitlines())
    failed = [made for made in runs if made.error is not None]
    if failed:
        terminal.note(f"{len(failed)} of {len(runs)} runs failed; the first: {_line(failed[0])}")
    if args.plot:
        _save_plot(args.plot, runs, args.references)
    return _SOME_FAILED if failed and not args.report else 0


def _campaign(args: argparse.Namespace) -> list[Run]:
    from mga import bench

    new = []

    def announce(made: Run, n_done: int, n_runs: int) -> None:
        new.append(made)
        if not args.quiet:
            terminal.note(f"[{n_done}/{n_runs}] {_line(made)}")

    logging.disable()  # Dask logs tracebacks for what reaches us as an error anyway.
    try:
        runs = bench.run(
            [method_of(text, args.threads) for text in args.method or ["auto"]],
            args.instances,
            record=args.record,
            objective=args.objective,
            budgets=args.budget or "1x",
            seeds=args.seeds,
            per_class=args.per_class,
            workers=args.workers,
            executor=args.scheduler,
            retry_failed=args.retry_failed,
            progress=announce,
            timeout=args.timeout,
        )
    except KeyboardInterrupt:
        terminal.note(f"The finished runs are in {args.record}; the same command resumes.")
        raise
    except RuntimeError as error:  # The workers could not start, or the scheduler went away.
        raise OSError(str(error)) from error
    finally:
        logging.disable(logging.NOTSET)
    if not args.quiet:
        terminal.note(f"{args.record}: {len(new)} new, {len(runs) - len(new)} there already.")
    return runs


def method_of(text: str, threads: int) -> Method:
    from mga import bench

    head, _, tail = text.partition(":")
    label, _, name = head.rpartition("=")
    settings = dict(map(_setting, tail.split(","))) if tail else None
    try:
        return bench.Method(name, label=label or None, settings=settings, threads=threads)
    except (TypeError, ValueError) as error:
        raise ValueError(f"--method {text}: {error}") from None


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f"write a setting as NAME=VALUE, not {text!r}")
    with suppress(ValueError):  # What is no number or switch is a word.
        value = json.loads(value.lower())
    return name.strip().replace("-", "_"), value


def _line(made: Run) -> str:
    outcome = made.error or f"{made.value} in {made.seconds:.2f} s"
    return f"{made.instance}, {made.method}, {made.budget}, seed {made.seed}: {outcome}"


def _check_plot(path: Path, record: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"--plot {path}: the name must end in .png, .svg or .pdf")
    if path.resolve() == record.resolve():
        raise ValueError(f"--plot {path} would overwrite the record")
    check_writable(path)
    require_matplotlib()


def _save_plot(path: Path, runs: list[Run], references: str | None) -> None:
    from matplotlib.figure import Figure

    from mga import bench

    figure = Figure(layout="constrained")
    bench.plot(runs, references=references, ax=figure.subplots())
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=150)
