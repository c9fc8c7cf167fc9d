"""Make many runs, several at a time, storing each as it ends."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import PurePosixPath

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from hybridvrp.bench.instances import locate, provide
from hybridvrp.bench.measure import measure, warm_up
from hybridvrp.bench.runs import METHODS, PUBLISHED, RunRecord, RunSpec
from hybridvrp.bench.store import Store


def make_runs(runs: Sequence[RunSpec], store: Store, jobs: int, console: Console) -> None:
    """Keep `jobs` cores busy: a run with several workers takes as many of them.

    Those that are timed by another come last.
    """
    provide(_files(runs), store.folder)
    stop = threading.Event()

    def warm(run: RunSpec) -> str:
        warm_up(run, store, stop)
        return f"warmed up on {run.file}"

    def make(run: RunSpec) -> str:
        record = measure(run, store, stop)
        store.save(run, record)
        return f"{run.file} {run.solver} {' '.join(run.options)}: {_summary(record)}".lstrip()

    warm_ups = _warm_ups(runs, store)
    with progress(console, len(warm_ups) + len(runs)) as done:
        _side_by_side(warm, warm_ups, jobs, stop, done)
        for is_timed, workers in sorted({(bool(run.timed_by), run.workers) for run in runs}):
            alike = [r for r in runs if (bool(r.timed_by), r.workers) == (is_timed, workers)]
            # Longest first, so that the cores finish together.
            alike.sort(key=lambda run: -run.deadline)
            _side_by_side(make, alike, max(1, jobs // workers), stop, done)


@contextmanager
def progress(console: Console, total: int) -> Iterator[Callable[[str], None]]:
    """A bar on a terminal, and everywhere a numbered line for each thing done."""
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    with Progress(
        *columns,
        TimeElapsedColumn(),
        console=console,
        refresh_per_second=1,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("benchmark", total=total)

        def done(line: str) -> None:
            bar.advance(task)
            console.print(f"[{bar.tasks[0].completed:.0f}/{total}] {line}")

        yield done


def _side_by_side(
    work: Callable[[RunSpec], str],
    runs: Iterable[RunSpec],
    threads: int,
    stop: threading.Event,
    done: Callable[[str], None],
) -> None:
    with ThreadPoolExecutor(threads) as pool:
        try:
            for future in as_completed([pool.submit(work, run) for run in runs]):
                done(future.result())
        except BaseException:
            stop.set()
            pool.shutdown(cancel_futures=True)
            raise


def _files(runs: Sequence[RunSpec]) -> list[str]:
    plans = {str(PurePosixPath(r.file).with_suffix(".sol")) for r in runs if r.solver == PUBLISHED}
    return sorted({run.file for run in runs} | plans)


def _warm_ups(runs: Sequence[RunSpec], store: Store) -> list[RunSpec]:
    """The smallest file of each set, model and aim, as different ones compile different kernels."""
    ours = [run for run in runs if run.solver in METHODS]
    ours.sort(key=lambda run: -locate(run.file, store.folder).stat().st_size)
    kinds = {(PurePosixPath(r.file).parent, r.model, r.solver, r.fewest_vehicles): r for r in ours}
    return list(kinds.values())


def _summary(record: RunRecord) -> str:
    cost = "" if record.cost is None else f"{record.cost:,.2f}"
    seconds = "" if record.seconds is None else f"{record.seconds:.2f} s"
    return record.failure or " in ".join(filter(None, [cost, seconds]))
