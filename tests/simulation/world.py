"""The plain model: what a publisher brought out, what the post did with it, and what is on each shelf.

It imports nothing from Serialdesk, so that a mistake cannot be made on both sides at once.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta

STYLES = ("volumes", "running", "weekly", "dates")
"""v.3:no.7 (2026:July); no.31 (2026:July); no.31 (2026:July:6); 2026:July."""

DAY = timedelta(1)


@dataclass(frozen=True)
class Name:
    """What a cover says. A number is (volume, number), with volume 0 where the journal has none."""

    first: tuple[int, int] | None
    last: tuple[int, int] | None
    first_day: date
    last_day: date

    def shares_a_number(self, other):
        if not (self.first and other.first):
            return False
        return self.first <= other.last and other.first <= self.last

    def shares_a_day(self, other):
        return self.first_day <= other.last_day and other.first_day <= self.last_day


@dataclass(eq=False)
class Issue:
    name: Name
    title: int
    """0 for the journal's first title, 1 for the next."""
    surprise: str = ""
    """How it departs from the habit: joined, one number, skipped, number unused, jump or repeat."""
    slots: int = 1
    told: bool = False
    """The librarian has recorded its cover, or the notice that it will not appear."""
    repeated: bool = False
    """Another issue has the same number."""

    @property
    def published(self):
        return self.surprise not in ("skipped", "number unused")

    def is_called(self, name):
        if self.repeated or not self.name.first or not name.first:
            same_number = not self.name.first or not name.first or self.name.shares_a_number(name)
            return same_number and self.name.shares_a_day(name)
        return self.name.shares_a_number(name)


@dataclass(eq=False)
class Copy:
    number: str
    start: date
    end: date | None = None
    status: str = "active"
    stopped_since: date | None = None
    pauses: list[tuple[date, date]] = field(default_factory=list)
    delay: int = 10
    shelf: set[Issue] = field(default_factory=set)
    bound: set[Issue] = field(default_factory=set)
    lost: set[Issue] = field(default_factory=set)
    """These came, so the vendor owes them no longer."""
    withdrawn: set[Issue] = field(default_factory=set)
    """Those of the lost that were discarded on purpose. A further copy of one is put aside."""
    damaged: set[Issue] = field(default_factory=set)
    excused: list[Name] = field(default_factory=list)
    """What the librarian has given up, or bought elsewhere."""
    posted: set[Issue] = field(default_factory=set)
    typed_dates: dict[Name, date] = field(default_factory=dict)
    vendors: list[tuple[date, str]] = field(default_factory=lambda: [(date.min, "Kestrel")])
    """Each vendor, after the first cover date that it owes."""

    def vendor_on(self, day):
        return [name for since, name in self.vendors if since <= day][-1]

    def change_vendor(self, name, day):
        self.vendors = [(since, other) for since, other in self.vendors if since < day]
        if self.vendors[-1][1] != name:
            self.vendors.append((day, name))

    def owes(self, day):
        if day < self.start or (self.end and day > self.end):
            return False
        if self.status == "suspended" and day >= self.stopped_since:
            return False
        return not any(first <= day <= last for first, last in self.pauses)


@dataclass(eq=False)
class Parcel:
    arrives: date
    copy: Copy
    issue: Issue
    damaged: bool = False


class Publisher:
    def __init__(self, style, first_day):
        self.style = style
        self.step = 2 if style == "weekly" else 1
        """Weeks or months from one issue to the next."""
        self.day = first_day
        self.number = (10, first_day.month) if style == "volumes" else (0, 100)
        self.title = 0
        self.plans = []
        self.issues = []

    def day_after(self, day):
        if self.style == "weekly":
            return day + timedelta(weeks=self.step)
        year, month = divmod(day.year * 12 + day.month - 1 + self.step, 12)
        return date(year, month + 1, 1)

    def next_name(self):
        number = None if self.style == "dates" else self.number
        return Name(number, number, self.day, self.day)

    def _move_on(self, uses_number=True):
        volume, number = self.number
        following = self.day_after(self.day)
        if self.style == "volumes" and following.year > self.day.year:
            self.number = (volume + 1, 1)
        elif uses_number:
            self.number = (volume, number + 1)
        self.day = following

    def _possible(self, surprise, size):
        if self.style == "dates":
            return surprise in ("joined", "skipped")
        if surprise == "repeat":
            before = self.issues[-1] if self.issues else None
            ordinary = before and not before.surprise and before.title == self.title
            # Behind another surprise that nobody has seen, no cover could show which issue has the number.
            return ordinary and self.knowable(before) and before.name.first[0] == self.number[0]
        if surprise == "one number" and self.style == "volumes":
            return self.day.month + self.step * (size - 1) <= 12  # one number cannot stand in two volumes
        return True

    def _bring_out_one(self):
        surprise, size = self.plans.pop(0) if self.plans else ("", 1)
        if not self._possible(surprise, size):
            surprise = ""
        volume, number = self.number
        if surprise == "jump":
            self.number = (volume + size, 1) if volume and size > 2 else (volume, number + size)
        if surprise == "repeat":
            self.number = (volume, number - 1)
            self.issues[-1].repeated = True
        first = self.next_name()
        slots = size if surprise in ("joined", "one number") else 1
        for _ in range(slots - 1):
            self._move_on(uses_number=surprise == "joined")
        last = self.next_name()
        self._move_on(uses_number=surprise != "number unused")
        name = Name(first.first, last.last, first.first_day, last.last_day)
        if surprise == "number unused":
            name = Name(None, None, name.first_day, name.last_day)
        self.issues.append(Issue(name, self.title, surprise, slots, repeated=surprise == "repeat"))

    def bring_out(self, until):
        while self.day <= until:
            self._bring_out_one()

    def knowable(self, issue):
        """Whether the library has been told enough to know this issue's name."""
        for earlier in reversed(self.issues[: self.issues.index(issue) + 1]):
            if earlier.told and earlier.published:
                return True
            if earlier.surprise and not earlier.told:
                return False
        return True

    def untold_surprises(self, issue):
        """Those that stand between this issue and the last cover that was recorded."""
        found = set()
        for earlier in reversed(self.issues[: self.issues.index(issue) + 1]):
            if earlier.told and earlier.published:
                break
            if earlier.surprise and not earlier.told:
                found.add(earlier.surprise)
        return found


class World:
    GRACE = timedelta(100)
    """For so long after a subscription ends, the publisher goes on sending issues."""

    def __init__(self, style, today, luck):
        self.today, self.luck = today, luck
        self.publisher = Publisher(style, today + timedelta(7) if style == "weekly" else first_of_next_month(today))
        self.copies = []
        self.post = []

    def pass_days(self, days):
        self.today += timedelta(days)
        self.publisher.bring_out(self.today + timedelta(10))
        for copy in self.copies:
            for issue in self.publisher.issues:
                if issue.published and issue not in copy.posted and self._is_sent(copy, issue):
                    copy.posted.add(issue)
                    self._send(copy, issue)

    def _is_sent(self, copy, issue):
        day = issue.name.first_day
        in_grace = copy.status == "active" and copy.end and copy.end < day <= copy.end + self.GRACE
        return copy.owes(day) or in_grace

    def _send(self, copy, issue):
        fate = self.luck.choices(("on time", "early", "late", "twice", "damaged", "never"), (12, 2, 3, 1, 1, 3))[0]
        days = {"early": -9, "late": self.luck.randint(35, 150)}.get(fate, self.luck.randint(0, 12))
        arrives = issue.name.first_day + timedelta(days)
        if fate != "never":
            self.post.append(Parcel(arrives, copy, issue, damaged=fate == "damaged"))
        if fate in ("twice", "damaged"):
            self.post.append(Parcel(arrives + timedelta(self.luck.randint(1, 90)), copy, issue))

    def remember(self):
        """What the librarian has done so far."""
        told = {issue for issue in self.publisher.issues if issue.told}
        shelves = [(set(copy.shelf), set(copy.lost), set(copy.damaged), list(copy.excused)) for copy in self.copies]
        return told, shelves

    def go_back_to(self, memory):
        told, shelves = memory
        for issue in self.publisher.issues:
            issue.told = issue in told
        for copy, own in zip(self.copies, shelves, strict=True):
            copy.shelf, copy.lost, copy.damaged, copy.excused = own

    def take_post(self):
        pile = [parcel for parcel in self.post if parcel.arrives <= self.today]
        self.post = [parcel for parcel in self.post if parcel not in pile]
        return sorted(pile, key=lambda parcel: parcel.arrives)


def first_of_next_month(day):
    return (day.replace(day=1) + timedelta(31)).replace(day=1)
