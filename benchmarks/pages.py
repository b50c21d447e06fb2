"""Times pages over HTTP."""

import html
import re
import time
from collections.abc import Callable
from datetime import date, timedelta
from statistics import median, quantiles
from urllib.parse import urlencode

from .measuring import Browser
from .names import title_name

Timing = tuple[float, float]
"""The median and the 95th percentile, in milliseconds."""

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
    "/routing/lists/": "q=journal",
    "/readers/": "q=reader",
    "/messages/": "mine=1 branch=2",
    "/log/": f"q=received q=zzz type=31 type=94 user=staff3 vendor=7 open_from={_WEEK_AGO} action_from={_WEEK_AGO}",
}


def sample(work: Callable[[int], object], times: int) -> Timing:
    work(0)  # warms templates and caches
    taken = []
    for number in range(1, times + 1):
        started = time.perf_counter()
        work(number)
        taken.append(1000 * (time.perf_counter() - started))
        if sum(taken) > 8000 and number >= 3:  # a slow page has shown itself
            break
    return median(taken), quantiles(taken, n=20, method="inclusive")[-1]


def time_pages(browser: Browser, size: int, coming: list[int]) -> dict[str, Timing]:
    def typed(number: int) -> str:
        """Someone types the start of a title, or of its telling word."""
        name = title_name(number * 37 % size + 1).lower()
        return (name if number % 2 else name.split()[2])[: 2 + number % 14]

    def receive(number: int, follow: bool = True, in_place: bool = False) -> str:
        return browser.open(f"/issues/{coming[number]}/receive/", {}, follow, in_place)

    def page(path: str) -> Timing:
        return sample(lambda number: browser.open(path), 20)

    timings = {
        "floor": sample(lambda number: browser.open("/keys/"), 200),
        "receive": sample(lambda number: receive(number, follow=False), 60),
        "receive, with what the desk shows next": sample(lambda number: receive(61 + number, in_place=True), 65),
        "receive, with the next page": sample(lambda number: receive(127 + number), 60),
        "desk": page("/check-in/"),
        "a subscription at the desk": sample(lambda number: browser.open(f"/check-in/{number * 97 % size + 1}/"), 40),
        "search as you type": sample(
            lambda number: browser.open("/check-in/matches/?" + urlencode({"q": typed(number)})), 200
        ),
        "home": sample(lambda number: browser.open("/"), 40),
        "subscription": sample(lambda number: browser.open(f"/subscriptions/{number * 97 % size + 1}/"), 40),
    }
    for path, filters in LISTS.items():
        sorts = dict.fromkeys(map(html.unescape, re.findall(r'href="\?(sort=[^"]+)"', browser.open(path))))
        for query in ["", *filters.split(), *sorts]:
            timings[f"{path}?{query}".rstrip("?")] = page(f"{path}?{query}")
    return timings
