"""`python3 run.py benchmark`: prints each figure beside its target. It asserts nothing about time."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.postgres import postgres_folder, throwaway_postgres

from . import jobs
from .measuring import Browser, Environment, environment, server, timed
from .pages import Timing, time_pages

SIZES = (4_000, 40_000)
DESK = ("receive", "receive, with what the desk shows next", "search as you type")


@contextmanager
def empty_library(database: str) -> Iterator[tuple[Path, Environment]]:
    with (
        TemporaryDirectory() as name,
        throwaway_postgres(durable=True) if database == "postgresql" else nullcontext("") as url,
    ):
        yield Path(name), environment(Path(name, "data"), url)


def say(name: str, figure: str) -> None:
    print(f"{name}: {figure}", flush=True)


def at_size(database: str, size: int) -> dict[str, Timing]:
    with empty_library(database) as (folder, variables):
        made = json.loads(timed([sys.executable, "-m", "benchmarks.library", size], variables).output)
        say(f"\n{database}, {size:,} subscriptions", f"{made['pieces']:,} pieces")
        say("A year's pieces (target 90 s)", f"{made['predicted']:,} in {made['predict_seconds']:.1f} s")
        with server(variables) as port:
            timings = time_pages(Browser(port), size, made["coming"])
            if size == SIZES[-1]:
                say("Claim run (target 30 s, 600 MB)", jobs.claim_run(folder, variables))
                say("Desks during a claim run", jobs.desks_during_a_claim_run(folder, variables, port, made["late"]))
    return timings


def report(small: dict[str, Timing], large: dict[str, Timing]) -> None:
    print(f"\n{'page':52}{'small':>8}{'median':>8}{'p95':>8}{'× small':>9}{'× floor':>9}")
    for name, (middle, high) in large.items():
        growth, floors = middle / small.get(name, large[name])[0], middle / large["floor"][0]
        slow = floors > 4 or high >= 100 if name in DESK else high >= 200
        missed = " SLOW" if slow else ""
        if growth > 1.5:
            missed += " GROWS"
        print(f"{name[:52]:52}{middle / growth:8.1f}{middle:8.1f}{high:8.1f}{growth:9.2f}{floors:9.1f}{missed}")


def main() -> None:
    parts = ("engine", "pages", "aleph", "simulation")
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
        if "pages" in wanted:
            report(*(at_size(database, size) for size in SIZES))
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
