"""Times the long jobs."""

import csv
import json
import os
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

from formats.aleph.fixed import FixedWidth
from formats.aleph.layouts import LAYOUTS

from .measuring import SERIALDESK, Browser, Environment, timed
from .pages import Site

PEOPLE = 20
PAUSE = 2.5  # seconds between one person's receipts, so that they last until the run stores its letters
SIMULATED_YEARS = 1000


def engine(folder: Path, variables: Environment) -> str:
    rng, dates = random.Random(1), "$i(year)$j(month)"
    with (source := folder / "requests.jsonl").open("w") as file:
        for number in range(6000):
            day = date(1990, 1, 1) + timedelta(rng.randrange(15_000))
            schedule = [f"{dates}$wm", f"{dates}$k(day)$ww", f"{dates}$k(day)$wd$yodsu"][number % 3]
            last = f"$a{rng.randrange(1, 99)}$b1$i{day:%Y$j%m}"
            if "$k" in schedule:
                last += f"$k{day:%d}"
            print(json.dumps({"pattern": f"$av.$bno.$uvar$vr{schedule}$x01", "last": last, "count": 100}), file=file)
    run = timed([*SERIALDESK, "predict", "--batch"], variables, source)
    issues = sum(len(json.loads(line)["next"]) for line in run.output.splitlines())
    return f"{issues / run.seconds:,.0f} issues a second, start-up included"


def claim_run(folder: Path, variables: Environment) -> str:
    run = timed([*SERIALDESK, "print_claim_letters", "--json", "--output", folder / "letters.pdf"], variables)
    result = json.loads(run.output)
    return (
        f"{len(result['claims']):,} claims in {result['letters']} letters: {run.seconds:.1f} s, {run.megabytes:.0f} MB"
    )


def prepare(variables: Environment, step: str) -> None:
    timed([sys.executable, "-m", "benchmarks.library", step], variables)


def _longest_wait(site: Site, variables: Environment, *command: object) -> str:
    """One person receives an issue five times a second for as long as the command runs."""
    waits = []
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(timed, [*SERIALDESK, *command], variables)
        while not running.done():
            started = time.perf_counter()
            site.receive(follow=False)
            waits.append(time.perf_counter() - started)
            time.sleep(0.2)
    run = running.result()
    return f"longest wait {max(waits):.2f} s of {len(waits)}; it took {run.seconds:.1f} s, {run.megabytes:.0f} MB"


def desk_during_other_jobs(folder: Path, variables: Environment, site: Site) -> Iterator[tuple[str, str]]:
    sheet = folder / "new.csv"
    rows = (f"New title {number},Vendor 1,monthly,1,{date.today()}\n" for number in range(5000))
    sheet.write_text("title,vendor,frequency,number,last_date\n" + "".join(rows))
    prepare(variables, "unclaim")
    yield "a dry run of the claims", _longest_wait(site, variables, "print_claim_letters", "--dry-run")
    yield "an import's preview", _longest_wait(site, variables, "import_subscriptions", sheet, "--dry-run")
    yield "an import of 5,000 titles", _longest_wait(site, variables, "import_subscriptions", sheet)
    prepare(variables, "run-out")
    yield "the nightly job", _longest_wait(site, variables, "nightly")
    yield "a backup", _longest_wait(site, variables, "backup", folder / "backup")
    (folder / "backup").unlink()


def desks_during_a_claim_run(folder: Path, variables: Environment, port: int, pieces: list[int]) -> str:
    prepare(variables, "unclaim")
    cookies = Browser(port).cookies

    def desk(number: int) -> list[float]:
        browser, waits = Browser(port, cookies), []
        time.sleep(PAUSE * number / PEOPLE)
        for key in pieces[number::PEOPLE]:
            started = time.perf_counter()
            if "done=" not in browser.open(f"/issues/{key}/receive/", {}, follow=False):
                raise RuntimeError(f"The receipt of piece {key} was refused")
            waits.append(time.perf_counter() - started)
            time.sleep(PAUSE)
        return waits

    with ThreadPoolExecutor(PEOPLE + 1) as pool:
        running = pool.submit(claim_run, folder, variables)
        waits = [wait for own in pool.map(desk, range(PEOPLE)) for wait in own]
        outlasted = "" if running.done() else "; THE RUN OUTLASTED THEM"
        running.result()
    browser, wanted = Browser(port, cookies), set(map(str, pieces))
    received = csv.DictReader(browser.open(f"/issues/?received={date.today()}&export=csv")[1:].splitlines())
    own = [row for row in received if row["id"] in wanted]
    doubled = sum(int(row["claims"]) > 1 for row in own)
    lost = len(wanted) - len(own)
    return (
        f"{len(waits)} receipts, {lost} lost, {doubled} doubled, no error; longest wait {max(waits):.2f} s{outlasted}"
    )


def aleph_log(folder: Path, variables: Environment, rows: int) -> tuple[str, float]:
    (source := folder / f"aleph-{rows}").mkdir()
    subscriptions = "".join(f"{number:09}00001001\tKES\n" for number in range(1, 1001))
    (source / "z16.tsv").write_text("Z16_REC_KEY\tZ16_VENDOR_CODE\n" + subscriptions)
    z71 = FixedWidth(LAYOUTS["z71"])
    said = {"SEQUENCE_TYPE": "C", "COPY_ORDER_SEQUENCE": "1", "USER_NAME": "ADA", "OPEN_DATE": "20260305", "TYPE": "33"}
    said |= {"ALPHA": "L", "TEXT": "Subscription changed", "DATA": "Note changed.<<Déjà réclamé>>", "TRIGGERED": "Y"}
    line = z71.join(z71.parts_of(said), print)
    with (source / "z71.seqaa").open("wb") as file:
        file.writelines(b"C%09d00001%015d%s" % (n * 1000 // rows + 1, n, line[30:]) for n in range(rows))
    run = timed([*SERIALDESK, "import_aleph", source, "--json"], variables)
    (source / "z71.seqaa").unlink()
    loaded = json.loads(run.output)["created"]["log_entries"]
    return (
        f"{loaded:,} rows in {run.seconds:.1f} s ({loaded / run.seconds:,.0f} a second), {run.megabytes:.0f} MB",
        run.seconds,
    )


def simulation(database_url: str) -> str:
    """The state machine of tests/simulation, for far longer than the tests run it.

    Each part has a database of its own, because PostgreSQL slows down among rows that were rolled back.
    """
    years, started = 0, time.monotonic()
    seed = int(os.environ.get("SIMULATION_SEED", "1"))
    command = [sys.executable, "-m", "pytest", "-q", "-s", "--tb=short", "tests/simulation"]
    while years < SIMULATED_YEARS:
        part = {"SIMULATION_YEARS": "60", "SIMULATION_SEED": str(seed), "TEST_DATABASE_URL": database_url}
        run = subprocess.run(command, env=os.environ | part, capture_output=True, text=True)
        done = re.search(r"Simulated (\d+) subscription-years", run.stdout)
        if run.returncode or not done:
            return f"FAILED with seed {seed}, after {years} years\n{run.stdout[-6000:]}"
        years += int(done[1])
        seed += 10
        print(f"{years} subscription-years", file=sys.stderr, flush=True)
    return f"{years:,} subscription-years with no fault, in {time.monotonic() - started:.0f} s"
