"""A librarian who records each cover truthfully, by any route that Serialdesk offers."""

from dataclasses import replace
from datetime import timedelta

from core.errors import Refusal
from serials.models import Piece, Subscription
from serials.prediction import Predicted
from serials.services import corrections, losses, oddities, ranges
from serials.services.check_in import Details, check_in
from serials.services.expecting import top_up
from serials.services.patterns import Plan
from serials.services.records import PIECES
from tests.simulation.reading import SPELLINGS, name_in, typed_dates, typed_numbers

ROUTES = ("offered", "typed", "typed without its date", "typed with the old month", "other number", "corrected")
AWAITED = ("expected", "damaged", "reordered", "unavailable", "cancelled")


def pattern_text(publisher):
    if publisher.style == "weekly":
        return "$ano.$i(year)$j(month)$k(day)$w" + {1: "w", 2: "e"}[publisher.step]
    dates = "$i(year)$j(month)$w" + {1: "m", 2: "b", 3: "q"}[publisher.step]
    if publisher.style == "volumes":
        return f"$av.$bno.$u{12 // publisher.step}$vr{dates}$x01"
    return f"$ano.{dates}" if publisher.style == "running" else dates


def plan_from_next_issue(publisher):
    name = publisher.next_name()
    return Plan(pattern_text(publisher), Predicted(typed_numbers(name, publisher.style), name.first_day))


class Librarian:
    def __init__(self, world):
        self.world, self.publisher, self.luck = world, world.publisher, world.luck
        self.titles = []

    def subscriptions(self, copy):
        """One under each title that the journal has had since the copy began."""
        return list(Subscription.objects.filter(title__in=self.titles, copy=copy.number).order_by("title"))

    def subscription(self, copy, title=None):
        own = self.subscriptions(copy)
        if title is None:
            return own[-1]
        return next((one for one in own if one.title_id == self.titles[title].pk), None)

    def card(self, copy):
        """Each piece with the name that it shows, leaving out those that only point to a joined issue."""
        pieces = Piece.objects.filter(subscription__title__in=self.titles, subscription__copy=copy.number)
        ordered = pieces.exclude(state="combined").select_related("issue").order_by("issue__sort_key", "pk")
        return [(piece, name_in(piece.issue.label)) for piece in ordered]

    def piece_called(self, copy, name):
        return next((piece for piece, shown in self.card(copy) if shown == name), None)

    def answers_about(self, issue, date_is_true=True):
        surprises = self.publisher.untold_surprises(issue)

        def ask(question):
            wanted = ["renumbered", "redated"] if "jump" in surprises else ["redated", "renumbered", "named"]
            if issue.repeated and not issue.told and self._namesake_is_known(issue):
                wanted = ["repeated", *wanted]
            if not date_is_true:
                wanted = ["named"]
            return next((answer for answer in wanted if answer in question.choices), question.usual)

        return ask

    def _namesake_is_known(self, issue):
        return issue.surprise == "repeat" or any(
            other.told and other.name.first == issue.name.first for other in self.publisher.issues
        )

    def levels(self, name):
        style = self.publisher.style
        numbers = typed_numbers(name, style, self.luck.choice(list(SPELLINGS)), self.luck.choice("/-"))
        return numbers | typed_dates(name, style)

    def record(self, parcel, route):
        """Returns the desk actions that it took."""
        top_up()
        copy, issue = parcel.copy, parcel.issue
        subscription = self.subscription(copy, issue.title)
        if not subscription:
            return []
        piece = self.piece_called(copy, issue.name)
        if issue in copy.shelf:
            return self._duplicate(subscription, piece, issue, route)
        if issue in copy.withdrawn or (issue in copy.lost and parcel.damaged):
            return []
        if piece and piece.lost and piece.state == "received" and route == "offered":
            actions = [losses.mark_found(piece)]
        elif parcel.damaged and piece and route == "offered":
            actions = []
        else:
            actions = self._receive(subscription, copy, issue, route)
        issue.told = True
        if parcel.damaged:
            actions.append(oddities.mark_damaged(self.piece_called(copy, issue.name)))
            copy.damaged.add(issue)
            copy.excused = [name for name in copy.excused if not issue.is_called(name)]
        else:
            copy.shelf.add(issue)
            copy.lost.discard(issue)
        return actions

    def _details(self):
        return self.luck.choice([Details(), Details(), Details(self.world.today - timedelta(2), "Wet at one corner")])

    def pile_among(self, parcels):
        """A copy's first sound parcels, if they are expected issues that stand in a row on its card."""
        if not parcels:
            return []
        copy = parcels[0].copy
        own = [parcel for parcel in parcels if parcel.copy is copy]
        card = self.card(copy)
        names = [shown for _piece, shown in card]
        start = names.index(own[0].issue.name) if own[0].issue.name in names else len(names)
        pile = []
        for parcel, (piece, shown) in zip(own, card[start:], strict=False):
            issue = parcel.issue
            plain = not parcel.damaged and not issue.repeated and not self.publisher.untold_surprises(issue)
            same_title = piece.subscription_id == card[start][0].subscription_id and issue.title == own[0].issue.title
            if not (plain and same_title and shown == issue.name and piece.state == "expected"):
                break
            pile.append((parcel, piece))
        return pile if len(pile) > 1 else []

    def record_pile(self, pile):
        pieces = [PIECES.get(pk=piece.pk) for _parcel, piece in pile]
        for parcel, _piece in pile:
            parcel.issue.told = True
            parcel.copy.shelf.add(parcel.issue)
        if self.luck.random() < 0.5:  # as the list of what is expected today does
            return [check_in([piece.pk for piece in pieces], acknowledged=True)]
        return [ranges.receive_range(pieces[0], pieces[-1], details=self._details())]

    def _duplicate(self, subscription, piece, issue, route):
        if route == "offered":
            return [oddities.record_duplicate(piece)]
        try:
            oddities.receive_typed(subscription, "main", self.levels(issue.name), ask=self.answers_about(issue))
        except Refusal as refusal:
            assert "already received" in str(refusal), refusal
            return []
        raise AssertionError(f"A second copy of {piece} was received with no word of the first")

    def _receive(self, subscription, copy, issue, route):
        name, ask = issue.name, self.answers_about(issue)
        waiting = [
            (piece, shown)
            for piece, shown in self.card(copy)
            if piece.state in AWAITED and piece.subscription_id == subscription.pk
        ]
        exact = next((piece for piece, shown in waiting if shown == name), None)
        if route == "offered" and exact:
            return [check_in([exact.pk], details=self._details())]
        if route == "offered" and (action := self._join(waiting, issue)):
            return [action]
        plain = exact and name.first and not issue.repeated and not self.publisher.untold_surprises(issue)
        if route == "typed without its date" and plain:
            return [oddities.receive_typed(subscription, "main", typed_numbers(name, self.publisher.style), ask=ask)]
        if route == "typed with the old month" and plain:
            day = name.first_day.replace(day=1) - timedelta(20)
            stale = self.levels(replace(name, first_day=day, last_day=day))
            return [oddities.receive_typed(subscription, "main", stale, ask=self.answers_about(issue, False))]
        offered = self._mistaken_for(waiting, issue)
        if route == "other number" and offered and name.first:
            return [oddities.receive_numbered(offered, self.levels(name), ask=ask)]
        if route == "corrected" and offered and issue not in copy.lost:
            receipt = check_in([offered.pk])
            piece = PIECES.get(pk=offered.pk)
            return [receipt, corrections.correct_issue(piece, self.levels(name), "", piece.issue.cover_date, ask=ask)]
        return [oddities.receive_typed(subscription, "main", self.levels(name), ask=ask)]

    def _mistaken_for(self, waiting, issue):
        """What the desk might offer for this cover: the issue of its date or, if it is a known one, the one before."""
        known = any(shown == issue.name for _piece, shown in waiting)
        for piece, shown in waiting:
            if piece.state != "expected" or shown == issue.name:
                continue
            just_before = self.publisher.day_after(shown.last_day) == issue.name.first_day
            if just_before if known else shown.first_day == issue.name.first_day:
                return piece
        return None

    def _join(self, waiting, issue):
        if self.publisher.untold_surprises(issue) not in ({"joined"}, {"one number"}) or issue.slots == 1:
            return None
        for piece, shown in waiting:
            if (shown.first, shown.first_day) != (issue.name.first, issue.name.first_day):
                continue
            offered = [name_in(one.label) for one in oddities.issues_following(piece.issue, issue.slots - 1)]
            one_number = issue.surprise == "one number"
            ends_alike = offered and offered[-1].last_day == issue.name.last_day
            if ends_alike and (one_number or offered[-1].last == issue.name.last):
                return oddities.receive_double(piece, count=len(offered) + 1, one_number=one_number)
        return None

    def record_notice(self, issue):
        """The publisher's word that an issue will not appear. It is recorded only where the card shows it plainly."""
        top_up()
        if self.publisher.untold_surprises(issue) != {issue.surprise}:
            return []
        earlier = self.publisher.issues[: self.publisher.issues.index(issue)]
        if earlier and not self.publisher.knowable(earlier[-1]):
            return []
        for copy in self.world.copies:
            for piece, shown in self.card(copy):
                if piece.state == "expected" and shown.first_day == issue.name.first_day:
                    if issue.name.first not in (None, shown.first):
                        return []
                    issue.told = True
                    unused = issue.surprise == "number unused"
                    if self.luck.random() < 0.5:
                        return [ranges.mark_range_not_published(piece, piece, numbers_unused=unused)]
                    return [oddities.mark_not_published(piece, number_unused=unused)]
        return []
