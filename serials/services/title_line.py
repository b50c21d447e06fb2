"""The titles that one journal has had. An issue belongs to one of them only."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.errors import Refusal
from core.models import Title
from serials.models import Pattern
from serials.prediction.identity import Description, dates_agree

from .stored_issues import TitleIssues


def change_of(title_id: int) -> tuple[Title, date] | None:
    """The title that continues this one, and the first cover date that is its."""
    day = Pattern.objects.filter(title=title_id, ends__isnull=False).values_list("ends", flat=True).first()
    heir = Title.objects.filter(continues=title_id).order_by("pk").first() if day else None
    return (heir, day) if heir and day else None


def later_titles(title_id: int) -> list[int]:
    found: list[int] = []
    while (change := change_of(found[-1] if found else title_id)) and change[0].pk not in (title_id, *found):
        found.append(change[0].pk)
    return found


def former_title(title_id: int) -> Title | None:
    """Only one whose subscriptions were carried over, so that the numbering is known to run on."""
    return Title.objects.filter(continued_by=title_id, patterns__ends__isnull=False).first()


def refuse_if_of_another_title(pattern: Pattern, cover: Description) -> None:
    change = change_of(pattern.title_id)
    if change and cover.period and cover.period.first >= change[1]:
        message = _("From {day} this journal is called “{title}”. Check the issue in there.")
        raise Refusal(message.format(day=date_format(change[1]), title=change[0]))
    former = former_title(pattern.title_id)
    if not former:
        return
    theirs = TitleIssues(former.pk, pattern.kind)
    for found in theirs.register.same_issues(cover):
        if cover.period:
            is_theirs = dates_agree(cover, found.description)
        else:
            is_theirs = found.item in theirs.awaited()
        if is_theirs:
            message = _("{issue} came out under the former title, “{title}”. Check it in there.")
            raise Refusal(message.format(issue=found.item, title=former))


def is_awaited_under_the_former_title(pattern: Pattern, cover: Description) -> bool:
    former = former_title(pattern.title_id)
    if not former:
        return False
    theirs = TitleIssues(former.pk, pattern.kind)
    return any(found.item in theirs.awaited() for found in theirs.register.same_issues(cover))
