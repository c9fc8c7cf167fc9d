"""What `hybridvrp bench` does: choose the runs that are due, make them, and write the results."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from rich.console import Console

from hybridvrp.bench import instances
from hybridvrp.bench.parts import Part
from hybridvrp.bench.programs import why_absent
from hybridvrp.bench.runner import make_runs, progress
from hybridvrp.bench.runs import LIBRARIES, PEERS, PROGRAMS, SOLVERS, STAGES, RunSpec
from hybridvrp.bench.store import Store, outdated, version
from hybridvrp.bench.suites import suites
from hybridvrp.bench.tables import OUTDATED, render_csv, render_markdown
from hybridvrp.errors import InputError


@dataclass(frozen=True)
class SuiteOptions:
    """The options of `hybridvrp bench`."""

    only: Sequence[str]
    match: Sequence[str]
    solvers: Sequence[str]
    jobs: int
    time_limit: float | None
    fresh: bool
    repeat: bool
    run: bool


def fetch_instances(folder: Path, match: Sequence[str], console: Console) -> None:
    entries = [entry for file, entry in instances.index().items() if _matches(match, file)]
    if not entries:
        raise InputError(f"no public file has {' or '.join(match)} in its name. Change --match")
    absent = [entry for entry in entries if not instances.is_present(entry, folder)]
    with progress(console, len(absent)) as done:
        for entry in absent:
            instances.fetch(entry, folder)
            done(entry.file)
    console.print(f"{len(entries)} files are in {folder / 'instances'}, each with its pinned hash.")


def run_suite(name: str, options: SuiteOptions, folder: Path, console: Console) -> bool:
    """Returns False if a chosen run of the `hybridvrp` command has failed, now or earlier."""
    _require_known("suite", [name], [*suites(), "instances"])
    parts, store = suites()[name], Store(folder)
    if options.time_limit is not None:
        parts = [part.limited(options.time_limit) for part in parts]
        name = f"{name}-{options.time_limit:g}s"
    _require_known("part", options.only, [part.name for part in parts])
    _require_known("solver", options.solvers, SOLVERS)
    shown = [part for part in parts if not options.only or part.name in options.only]
    chosen = _chosen(shown, options)
    due = _due(chosen, options, store, console)
    for part in shown:
        if left := [run for run in due if run in set(part.runs)]:
            console.print(f"{part.name}: {_workload(left, options.jobs)}")
    console.print(f"Due in all: {_workload(due, options.jobs)}")
    if options.run and due:
        make_runs(due, store, options.jobs, console)
    _write(name, parts, shown, store, console)
    ours = store.load(run for run in chosen if run.solver not in (*PEERS, *STAGES))
    return not any(record.failure for record in ours.values())


def _chosen(parts: Sequence[Part], options: SuiteOptions) -> list[RunSpec]:
    runs = {
        column.run(case): None
        for part in parts
        for case in part.cases
        for column in part.columns
        if column.solver in (options.solvers or SOLVERS)
        and _matches(options.match, case.run.file, case.name)
    }
    if not runs:
        raise InputError("these parts have no run that fits --match and --solver. Widen them")
    return list(runs)


def _due(
    chosen: list[RunSpec], options: SuiteOptions, store: Store, console: Console
) -> list[RunSpec]:
    stored = {} if options.repeat else store.load(chosen)
    old = outdated(stored)
    if old and not options.fresh:
        console.print(
            f"Warning: {len(old)} of the stored runs measured other code or another machine. "
            f"They are kept, and marked {OUTDATED}; add --fresh to make them again."
        )
    due = [run for run in chosen if run not in stored or (options.fresh and run in old)]
    due += [run.timed_by for run in due if run.timed_by and not store.load([run.timed_by])]
    return _possible(list(dict.fromkeys(due)), console)


def _possible(due: list[RunSpec], console: Console) -> list[RunSpec]:
    """Without the runs of absent peers, and those that they would time."""
    solvers = sorted({run.solver for run in due})
    absent = [solver for solver in solvers if solver in LIBRARIES and not version(solver)]
    if absent:
        console.print(
            f"Warning: left out, as not installed: {', '.join(absent)}. "
            'In the checkout, `pip install ".[peers]"` adds them.'
        )
    for solver in solvers:
        if solver in PROGRAMS and (cause := why_absent(solver)):
            absent.append(solver)
            console.print(
                f"Warning: {solver} is left out, as {cause}. "
                "docs/benchmarking.md says how to build it."
            )
    lost = {run for run in due if run.solver in absent}
    return [run for run in due if run not in lost and run.timed_by not in lost]


def _workload(runs: Sequence[RunSpec], jobs: int) -> str:
    limits = [run.time_limit / max(1, jobs // run.workers) for run in runs if run.time_limit]
    text = f"{len(runs)} {'run' if len(runs) == 1 else 'runs'}"
    if limits:
        text += f", {sum(limits) / 60:.1f} min of time limits"
    if untimed := len(runs) - len(limits):
        text += f", {untimed} with no limit"
    return text


def _write(
    name: str, parts: Sequence[Part], shown: Sequence[Part], store: Store, console: Console
) -> None:
    """The files hold the whole suite, so that making one part never erases another's table."""
    from hybridvrp.bench.plot import render_png  # Late, or it counts towards each child's memory.

    records = store.load(run for part in parts for run in part.runs)
    if not records:
        console.print("No run of this suite is stored, so there are no tables to write.")
        return
    old = outdated(records)
    drawn = [part for part in parts if records.keys() & part.runs]
    caption = "; ".join(sorted({record.machine for record in records.values()}))
    if old:
        caption += f"\n{len(old)} of {len(records)} runs measured other code or another machine"
    contents = {
        "md": f"# hybridvrp bench {name}\n\n{render_markdown(parts, records, old)}".encode(),
        "csv": render_csv(parts, records).encode(),
        "png": render_png(drawn, records, caption),
    }
    for suffix, content in contents.items():
        instances.replace_file(store.folder / f"{name}.{suffix}", content)
    print(render_markdown(shown, records, old))
    console.print(f"Wrote {store.folder / name}.md, .csv and .png")


def _matches(texts: Sequence[str], *names: str) -> bool:
    return not texts or any(text.lower() in name.lower() for text in texts for name in names)


def _require_known(kind: str, given: Sequence[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(f"there is no {kind} {name!r} here. Choose from: {', '.join(known)}")
