"""Which workers a run gets."""

from hybridvrp.errors import InputError
from hybridvrp.solver import methods
from hybridvrp.solver.options import Options
from hybridvrp.solver.run import Run
from hybridvrp.system.cores import usable_cores
from hybridvrp.workers.pool import Pool

# Seconds. In a shorter run, starting the workers costs more steps than they make.
SHORT_RUN, SHORT_REPLANNING = 2, 8


def open_pool(options: Options, run: Run) -> Pool | None:
    """None if the search is to run in this process."""
    warn = run.warnings.append
    if options.scheduler is not None:
        try:
            from hybridvrp.workers.cluster import Cluster
        except ImportError as error:
            raise InputError(
                f"a scheduler needs Dask ({error}); install it: pip install distributed"
            ) from None
        return Cluster(options.scheduler, run, warn)
    size = options.workers or _useful_workers(options)
    if options.method == "paper" and options.starts:  # Its only jobs are its starts.
        size = min(size, options.starts)
    if size == 1:
        return None
    from hybridvrp.workers.local import Processes

    try:
        return Processes(size, run, warn, [methods.module(options.method)])
    except OSError as error:
        warn(f"Worker processes could not be started ({error}); the search used one core.")
        return None


def _useful_workers(options: Options) -> int:
    if options.time_limit is not None:
        is_short = options.time_limit < (SHORT_RUN if options.now is None else SHORT_REPLANNING)
        return 1 if is_short else usable_cores()
    if options.method == "hybrid" and options.has_stop:  # Only its starts run side by side.
        return min(usable_cores(), options.starts or 1)
    return usable_cores()
