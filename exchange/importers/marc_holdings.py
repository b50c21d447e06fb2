"""MARC holdings: 852 makes a subscription, 853-855 patterns, 863-865 issues, 866-868 text."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from pymarc import Field, Record

from core.models import Title
from exchange.report import Report
from formats.words import one_line
from serials.models import Kind, State, Subscription
from serials.prediction import Levels, PatternError, Predicted, format_levels, label_of, parse_captions, parse_levels
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.prediction.pattern import PER_YEAR
from serials.prediction.subfields import LEVEL_CODES
from serials.services.records import SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions

from .frequencies import date_captions, frequency_code
from .patterns import settle_pattern
from .records import Directory, merge
from .shelf import Copy, shelve

OUR_AGENCY = "Serialdesk"
Status = Subscription.Status
KINDS = {"3": Kind.MAIN, "4": Kind.SUPPLEMENT, "5": Kind.INDEX}
RECEIPT_STATUSES = {
    "4": Status.ACTIVE,
    "3": Status.ON_ORDER,
    "2": Status.CEASED,
    "5": Status.CANCELLED,
    "1": Status.SUSPENDED,
}
_TEXT_PREFIXES = {"866": "", "867": "Suppl.: ", "868": "Index: ", "863": "", "864": "Suppl.: ", "865": "Index: "}


def control(record: Record, tag: str) -> str:
    return next((one.data or "" for one in record.get_fields(tag)), "")


def _tag(one: Field) -> str:
    return (one.get("9") or "").strip() if one.tag == "891" else one.tag


def _link(one: Field) -> str:
    return (one.get("8") or "").strip().split(".")[0]


def _notation(one: Field, leaving: str) -> str:
    return "".join(
        f"${code}{value.replace('$', '').strip()}" for code, value in one.subfields if code and code not in leaving
    )


@dataclass
class Run:
    """What one kind's coded fields say."""

    patterns: dict[str, str] = field(default_factory=dict)
    ends: list[tuple[str, str, Levels]] = field(default_factory=list)
    """For each 863: a sort key, its link, and the last issue that it names."""


class HoldingsLoader:
    def __init__(self, report: Report, directory: Directory) -> None:
        self.report, self.directory = report, directory

    def load(self, record: Record, title: Title, place: int, embedded: bool) -> None:
        runs: dict[str, Run] = defaultdict(Run)
        groups: list[list[Field]] = [[]]
        for one in record.fields:
            if one.tag == "852" and any(other.tag == "852" for other in groups[-1]):
                groups.append([])
            if _tag(one) in ("853", "854", "855"):
                runs[KINDS[_tag(one)[2]]].patterns[_link(one)] = _notation(one, "89")
            elif one.tag == "852" or _tag(one) in _TEXT_PREFIXES:
                groups[-1].append(one)
        for number, fields in enumerate(groups, 1):
            text, singles = self._read(fields, runs)
            if not embedded or any(one.tag != "891" for one in fields):
                subscription = self._subscription(record, title, fields, number, text, embedded)
                copies = [
                    Copy(f"marc:{subscription.pk}:{key}"[:200], subscription, place=("", place), **rest)
                    for key, rest in singles.items()
                ]
                shelve(copies, self.report) if copies else None
        self._patterns(record, title, runs, embedded)

    def _read(self, fields: list[Field], runs: dict[str, Run]) -> tuple[list[str], dict[str, dict[str, Any]]]:
        """Text statements, and single issues. A range, or anything that cannot be parsed, becomes text."""
        text, singles = [], {}
        for one in (one for one in fields if one.tag != "852"):
            tag = _tag(one)
            if tag in ("866", "867", "868"):
                text += (
                    [_TEXT_PREFIXES[tag] + said] if (said := one_line(" ".join(one.get_subfields("a", "z")))) else []
                )
                continue
            kind = KINDS[tag[2]]
            values = {
                code: value.strip() for code, value in one.subfields if code and code in LEVEL_CODES and value.strip()
            }
            try:
                captions = parse_captions(pattern := runs[kind].patterns.get(_link(one), ""))
                last = parse_levels(_notation(one, "")) if values else {}
            except PatternError:
                text += [_TEXT_PREFIXES[tag] + " ".join(values.values())] * (one.tag != "891" and bool(values))
                continue
            if last:
                runs[kind].ends.append((sort_key_of(captions, last, date_on_cover(captions, last)), _link(one), last))
            if one.tag == "891":
                continue
            if any("-" in value for value in values.values()):
                first = label_of(captions, {code: value.split("-")[0] for code, value in values.items()})
                end = "" if any(value.endswith("-") for value in values.values()) else label_of(captions, last)
                text.append(f"{_TEXT_PREFIXES[tag]}{first}-{end}".replace(" (", "("))
            elif last or one.get("o"):
                piece = {
                    "state": State.NOT_PUBLISHED if one.indicator2 == "4" else State.RECEIVED,
                    "barcode": one.get("p") or None,
                }
                piece |= {"note": one.get("x") or "", "public_note": one.get("z") or ""}
                label = "" if last else one.get("o")
                singles[f"{kind}:{label or format_levels(last)}"] = {
                    "kind": kind,
                    "captions": pattern,
                    "levels": last,
                    "values": piece,
                    "label": label,
                    "special": not last,
                }
        return text, singles

    def _subscription(
        self, record: Record, title: Title, fields: list[Field], number: int, text: list[str], embedded: bool
    ) -> Subscription:
        where = next((one for one in fields if one.tag == "852"), Field("852"))
        branch = self.directory.branch(one_line(where.get("b") or ""))
        code = control(record, "008")[6:7]
        status = (
            (Status.CEASED if code == "d" else Status.HELD) if embedded else RECEIPT_STATUSES.get(code, Status.HELD)
        )
        values = {
            "branch": branch,
            "unbound_location": one_line(" ".join(where.get_subfields("c"))),
            "call_number": one_line(" ".join(where.get_subfields("k", "h", "i", "j"))),
            "general_note": "\n".join(where.get_subfields("x", "z")),
            "earlier_holdings": re.sub(r",*\n", ",\n", "\n".join(text)),
        }
        copies, copy = SUBSCRIPTIONS.filter(title=title), one_line(where.get("t") or "")[:40]
        key = (
            None if control(record, "003") == OUR_AGENCY else f"marc:{title.pk}:{control(record, '001')[:100]}:{number}"
        )
        subscription = (copies.filter(legacy_key=key) if key else copies.filter(branch=branch, copy=copy)).first()
        if not subscription:
            copy = copy or str(copies.filter(branch=branch).count() + 1)
            subscription = Subscription(title=title, legacy_key=key, copy=copy, status=status)
        if merge(subscription, {name: value for name, value in values.items() if value}) or not subscription.pk:
            self.report.count("subscriptions", new=not subscription.pk)
            save_subscriptions([subscription])
        return subscription

    def _patterns(self, record: Record, title: Title, runs: dict[str, Run], embedded: bool) -> None:
        fixed = control(record, "008")
        if fixed[6:7] == ("d" if embedded else "2"):
            return  # the title has ceased
        stated = [text for one in record.get_fields("310") for text in one.get_subfields("a")]
        code = frequency_code(stated[0]) if stated else ""
        code = code or (fixed[18:19] if embedded and record.leader[7] == "s" and fixed[18:19] in PER_YEAR else "")
        for kind in [kind for kind, run in runs.items() if run.patterns] or [Kind.MAIN] * bool(code):
            run = runs[kind]
            link = max(run.patterns, key=lambda link: (len(link), link), default="")
            ends = sorted((end for end in run.ends if end[1] == link), key=lambda end: end[0])
            text, last = run.patterns.get(link, ""), Predicted(ends[-1][2]) if ends else None
            settle_pattern(title, kind, self.report, text, last, _guess(text, code if kind == Kind.MAIN else ""))


def _guess(text: str, code: str) -> str:
    """The record's captions, with its frequency from 008 or 310 where the pattern has none of its own."""
    try:
        captions = parse_captions(text)
    except PatternError:
        size = PER_YEAR.get(code, 0)
        return code and "$av." + f"$bno.$u{size}$vr" * (size > 1) + date_captions(code) + f"$w{code}"
    if re.search(r"\$w[^uz$]", text) or not code:
        return text
    return re.sub(r"\$w[uz]?", "", text) + ("" if captions.dates else date_captions(code)) + f"$w{code}"
