"""`hybridvrp bench`. Every command's start-up imports this module, so the work loads late."""

import importlib.util
import math
from pathlib import Path
from typing import Annotated

import typer

from hybridvrp.errors import InputError

_SUITES = "sample, table4, paper, peers, rules, variants, scale, all; `instances` fetches files."


def bench(
    suite: Annotated[str, typer.Argument(metavar="SUITE", help=_SUITES)],
    only: Annotated[
        list[str] | None, typer.Option(metavar="PART", help="Only this part (repeatable).")
    ] = None,
    match: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Only files with this in their name (repeatable)."),
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only hybrid, paper, pyvrp, ... (repeatable)."),
    ] = None,
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, help="Cores to use, for runs side by side.")
    ] = 1,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Replace every time limit; no target then applies."),
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Make again the stored runs of other code or machines.")
    ] = False,
    repeat: Annotated[
        bool, typer.Option("--repeat", help="Make again every chosen run, stored or not.")
    ] = False,
    no_run: Annotated[
        bool, typer.Option("--no-run", help="Say what is due, and write the stored runs' tables.")
    ] = False,
    folder: Annotated[
        Path, typer.Option(metavar="PATH", help="For the files, the stored runs and the tables.")
    ] = Path("benchmarks"),
) -> None:
    """Run a benchmark suite, or resume it, and write its tables and plot."""
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"--time-limit is {time_limit:g}. Give a number of seconds above 0")
    for library in ("matplotlib", "psutil"):
        if importlib.util.find_spec(library) is None:
            raise InputError(
                f'the benchmarks need {library}. In the checkout, `pip install ".[bench]"` adds it'
            )
    from rich.console import Console

    from hybridvrp.bench.suite import SuiteOptions, fetch_instances, run_suite

    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    options = SuiteOptions(
        only or [], match or [], solver or [], jobs, time_limit, fresh, repeat, not no_run
    )
    try:
        if suite == "instances":
            fetch_instances(folder, options.match, console)
        elif not run_suite(suite, options, folder, console):
            raise typer.Exit(1)
    except KeyboardInterrupt:  # The command line raises it for SIGTERM too.
        console.print("Stopped. What was finished is kept: run the command again to resume.")
        raise
