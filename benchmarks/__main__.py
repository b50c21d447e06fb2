"""`python3 run.py benchmark`: prints each figure beside its target. It asserts nothing about time."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.postgres import postgres_folder, throwaway_postgres

from . import jobs
from .measuring import Environment, environment, server, timed
from .pages import DESK, Site, Timing, time_pages

SIZES = (4_000, 40_000)


@contextmanager
def empty_library(database: str) -> Iterator[tuple[Path, Environment]]:
    with (
        TemporaryDirectory() as name,
        throwaway_postgres(durable=True) if database == "postgresql" else nullcontext("") as url,
    ):
        yield Path(name), environment(Path(name, "data"), url)


def say(name: str, figure: str) -> None:
    print(f"{name}: {figure}", flush=True)


@contextmanager
def library_of(size: int, database: str) -> Iterator[tuple[Path, Environment, Site, list[int]]]:
    """With the pieces that are late."""
    with empty_library(database) as (folder, variables):
        made = json.loads(timed([sys.executable, "-m", "benchmarks.library", size], variables).output)
        say(f"\n{database}, {size:,} subscriptions", f"{made['pieces']:,} pieces")
        say("A year's pieces (target 90 s)", f"{made['predicted']:,} in {made['predict_seconds']:.1f} s")
        with server(variables) as port:
            yield folder, variables, Site(size, port, made["coming"]), made["late"]


def report(timings: dict[str, Timing]) -> None:
    print(f"\n{'page':52}{'small':>8}{'median':>8}{'p95':>8}{'× small':>9}{'× floor':>9}")
    for name, timing in timings.items():
        growth = timing.median / timing.small
        floors = timing.median / timing.floor
        slow = floors > 4 or timing.p95 >= 100 if name in DESK else timing.p95 >= 150
        missed = " SLOW" if slow else ""
        if growth > 1.5:
            missed += " GROWS"
        times = f"{timing.small:8.1f}{timing.median:8.1f}{timing.p95:8.1f}"
        print(f"{name[:52]:52}{times}{growth:9.2f}{floors:9.1f}{missed}", flush=True)


def long_jobs(folder: Path, variables: Environment, site: Site, late: list[int]) -> None:
    say("Claim run (target 30 s, 600 MB)", jobs.claim_run(folder, variables))
    say("Desks during a claim run (target 1 s)", jobs.desks_during_a_claim_run(folder, variables, site.port, late))
    for name, figure in jobs.desk_during_other_jobs(folder, variables, site):
        say(f"The desk during {name} (target 2 s)", figure)
    jobs.prepare(variables, "one-agent")
    say("Claim run to one agent (target 30 s, 600 MB)", jobs.claim_run(folder, variables))


def pages_and_jobs(database: str, wanted: Sequence[str]) -> None:
    with library_of(SIZES[1], database) as (folder, variables, large, late):
        if "pages" in wanted:
            with library_of(SIZES[0], database) as (_folder, _variables, small, _late):
                report(time_pages(small, large))
        if "jobs" in wanted:
            long_jobs(folder, variables, large, late)


def main() -> None:
    parts = ("engine", "pages", "jobs", "aleph", "simulation")
    parser = argparse.ArgumentParser("run.py benchmark", description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--database", choices=("sqlite", "postgresql"))
    options = parser.parse_args()
    wanted = [options.only] if options.only else parts
    if "engine" in wanted:
        with empty_library("sqlite") as (folder, variables):
            say("The engine (target 60,000)", jobs.engine(folder, variables))
    for database in [options.database] if options.database else ["sqlite", "postgresql"]:
        if database == "postgresql" and not postgres_folder():
            say("PostgreSQL", "skipped; initdb was not found")
            continue
        if "pages" in wanted or "jobs" in wanted:
            pages_and_jobs(database, wanted)
        if "simulation" in wanted:
            with throwaway_postgres() if database == "postgresql" else nullcontext("") as url:
                say(f"Simulation on {database} (target 1,000 subscription-years, no fault)", jobs.simulation(url))
        if "aleph" in wanted:
            seconds = []
            for rows in (100_000, 1_000_000):
                with empty_library(database) as (folder, variables):
                    figure, taken = jobs.aleph_log(folder, variables, rows)
                say(f"Z71 into {database} (target 10,000 a second, 300 MB)", figure)
                seconds.append(taken)
            say("Ten times the rows (target 12 ×)", f"{seconds[1] / seconds[0]:.1f} × the time")


main()
