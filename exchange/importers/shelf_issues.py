"""Finds the stored issue that an imported description names, or makes it."""

from collections import defaultdict
from collections.abc import Collection

from serials.models import Issue, Pattern, State
from serials.prediction import Conventions
from serials.prediction.identity import Description, Match, dates_agree
from serials.prediction.register import Register
from serials.services.stored_issues import conventions_of

from .descriptions import described
from .overlaps import Overlaps


def _has_unread_levels(issue: Issue) -> bool:
    """Where a caption does not say what a level counts, that level alone may tell two issues apart."""
    captions = issue.pattern.captions
    read = {level.code for level in (*captions.numbers, *captions.parallel, *captions.dates)}
    return any(code not in read and code != "m" for code in issue.levels)


class IssueFinder:
    """The patterns and issues of some titles. What it adds is saved only by `save`."""

    def __init__(self, title_ids: Collection[int]) -> None:
        patterns = Pattern.objects.filter(title__in=title_ids).order_by("current", "pk").in_bulk()
        self.patterns = {(pattern.title_id, pattern.kind, pattern.text): pattern for pattern in patterns.values()}
        current = [pattern for pattern in patterns.values() if pattern.current]
        self.conventions = {(pattern.title_id, pattern.kind): conventions_of(pattern) for pattern in current}
        self.registers: dict[tuple[int, str], Register[Issue]] = defaultdict(Register)
        self.specials: dict[tuple[int, str], list[Issue]] = defaultdict(list)
        self.new: list[Issue] = []
        self.overlaps = Overlaps()
        for issue in Issue.objects.filter(title__in=title_ids).exclude(fate=State.COMBINED).order_by("sort_key", "pk"):
            issue.pattern = patterns[issue.pattern_id]
            self._file(issue)

    def add_patterns(self, wanted: list[tuple[int, str, str]]) -> None:
        """Each is a title, a kind and captions. A title that has none takes the last as its current one."""
        for title_id, kind, text in reversed(wanted):
            if (title_id, kind, text) not in self.patterns:
                is_first = (title_id, kind) not in self.conventions
                self.patterns[title_id, kind, text] = Pattern(title_id=title_id, kind=kind, text=text, current=is_first)
                self.conventions.setdefault((title_id, kind), Conventions())

    def _describe(self, issue: Issue) -> Description:
        conventions = self.conventions.get((issue.title_id, issue.kind)) or Conventions()
        return described(issue.pattern.text, issue.levels, issue.cover_date, conventions, issue.label)

    def _file(self, issue: Issue) -> None:
        if issue.special:
            self.specials[issue.title_id, issue.kind].append(issue)
        else:
            self.registers[issue.title_id, issue.kind].add(issue, self._describe(issue), issue.repeats)

    def same_as(self, issue: Issue) -> list[Issue]:
        """The issues whose numbers match and whose dates agree, the closest first."""
        owner, description = (issue.title_id, issue.kind), self._describe(issue)
        if issue.special:
            return [other for other in self.specials[owner] if self._describe(other).words == description.words]
        register, same = self.registers[owner], []
        for found in register.related(description):
            if register.in_another_run(description, found.description):
                continue
            unread = _has_unread_levels(issue) or _has_unread_levels(found.item)
            spelt_alike = found.description.words == description.words
            if found.match is Match.SAME and dates_agree(description, found.description):
                if spelt_alike or not unread:
                    same.append(found)
            elif found.match.is_one_issue:
                self.overlaps.twinned.add(issue.title_id)
            else:
                self.overlaps.bound.add(issue.title_id)
        exact = [found for found in same if found.description == description]
        if not exact and any(not dates_agree(same[0].description, found.description) for found in same):
            self.overlaps.twinned.add(issue.title_id)
            return []  # a bare no.3, where each year has one
        closest = [found.item for found in exact or same]
        return sorted(closest, key=lambda other: (other.repeats != issue.repeats, other.label != issue.label))

    def add(self, issue: Issue) -> None:
        self.new.append(issue)
        self._file(issue)

    def save(self) -> None:
        used = {id(issue.pattern) for issue in self.new}
        unsaved = [pattern for pattern in self.patterns.values() if not pattern.pk]
        Pattern.objects.bulk_create([pattern for pattern in unsaved if pattern.current or id(pattern) in used])
        Issue.objects.bulk_create(self.new)
