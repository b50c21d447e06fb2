"""Times pages over HTTP."""

import html
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median, quantiles
from typing import NamedTuple
from urllib.parse import urlencode

from .measuring import Browser
from .names import title_name

_WEEK_AGO = date.today() - timedelta(7)
LISTS = {
    "/titles/": "q=journal q=zzz",
    "/subscriptions/": "q=journal q=zzz vendor=7 branch=2 status=cancelled",
    "/subscriptions/renewals/": "",
    "/issues/": f"q=journal q=zzz vendor=7 branch=2 state=expected state=damaged kind=index received={_WEEK_AGO}",
    "/action-dates/": "",
    "/claims/": "",
    "/claims/late/": "q=journal vendor=7 branch=2 queue=due queue=review queue=decide queue=closing",
    "/claims/made/": "q=journal vendor=7 answered=yes",
    "/claims/scorecard/": "",
    "/outbox/": "state=waiting",
    "/orders/": "q=journal q=zzz vendor=7 status=NEW",
    "/orders/late/": "",
    "/vendors/": "q=vendor",
    "/invoices/": "vendor=7",
    "/budgets/": "",
    "/routing/": "",
    "/routing/overdue/": "",
    "/routing/lists/": "q=journal",
    "/collection/pull/": "q=journal branch=2",
    "/collection/binding/": "complete=no",
    "/collection/bindery/": "",
    "/collection/reshelving/": "q=journal",
    "/collection/review/": "q=journal vendor=7 verdict=none",
    "/collection/statistics/": "branch=2",
    "/public/": "q=journal q=zzz letter=j",
    "/public/arrivals/": "",
    "/readers/": "q=reader",
    "/messages/": "mine=1 branch=2",
    "/log/": f"q=received q=zzz type=31 type=94 user=staff3 vendor=7 open_from={_WEEK_AGO} action_from={_WEEK_AGO}",
}


@dataclass
class Site:
    """One library behind a running server."""

    size: int
    port: int
    coming: list[int]
    """Pieces that can be received. Each is taken off as it is."""

    def __post_init__(self) -> None:
        self.browser = Browser(self.port)
        self.limited = Browser(self.port, user="branch")

    def some_key(self, number: int) -> int:
        return number * 97 % self.size + 1

    def typed(self, number: int) -> str:
        """Someone types the start of a title, or of its telling word."""
        name = title_name(number * 37 % self.size + 1).lower()
        return urlencode({"q": (name if number % 2 else name.split()[2])[: 2 + number % 14]})

    def receive(self, follow: bool = True, in_place: bool = False) -> str:
        return self.browser.open(f"/issues/{self.coming.pop()}/receive/", {}, follow, in_place)


class Timing(NamedTuple):
    """In milliseconds."""

    small: float
    median: float
    p95: float
    floor: float


Work = Callable[[Site, int], object]


def _floor(site: Site, number: int) -> None:
    site.browser.open("/keys/")


def sample(work: Work, small: Site, large: Site, times: int = 20) -> Timing:
    """The two sizes and the floor take turns, so that a slow moment of the machine falls on all three."""
    turns = ((work, small), (work, large), (_floor, large))
    taken: list[list[float]] = [[], [], []]
    for number in range(times + 1):
        for own, (step, site) in zip(taken, turns, strict=True):
            started = time.perf_counter()
            step(site, number)
            if number:  # the first warms templates and caches
                own.append(1000 * (time.perf_counter() - started))
    p95 = quantiles(taken[1], n=20, method="inclusive")[-1]
    return Timing(median(taken[0]), median(taken[1]), p95, median(taken[2]))


def _page(path: str, limited: bool = False) -> Work:
    return lambda site, number: (site.limited if limited else site.browser).open(path)


DESK: dict[str, Work] = {
    "receive": lambda site, number: site.receive(follow=False),
    "receive, with what the desk shows next": lambda site, number: site.receive(in_place=True),
    "search as you type": lambda site, number: site.browser.open(f"/check-in/matches/?{site.typed(number)}"),
}
OTHERS: dict[str, Work] = {
    "receive, with the next page": lambda site, number: site.receive(),
    "desk": _page("/check-in/"),
    "a subscription at the desk": lambda site, number: site.browser.open(f"/check-in/{site.some_key(number)}/"),
    "home": _page("/"),
    "home, for one branch": _page("/", limited=True),
    "subscription": lambda site, number: site.browser.open(f"/subscriptions/{site.some_key(number)}/"),
}


def time_pages(small: Site, large: Site) -> dict[str, Timing]:
    timings = {name: sample(work, small, large, 60) for name, work in (DESK | OTHERS).items()}
    for path, filters in LISTS.items():
        sorts = dict.fromkeys(map(html.unescape, re.findall(r'href="\?(sort=[^"]+)"', large.browser.open(path))))
        for query in ["", *filters.split(), *sorts]:
            timings[f"{path}?{query}".rstrip("?")] = sample(_page(f"{path}?{query}"), small, large)
        timings[f"{path}, for one branch"] = sample(_page(path, limited=True), small, large)
    return timings
