"""A later file meets a card on which issues are awaited, or staff have worked."""

import pytest

from core.models import Title
from serials.models import Issue, Subscription
from serials.services.check_in import check_in
from serials.services.claims import claim_late_pieces
from serials.services.oddities import mark_not_published, receive_renumbered
from serials.services.title_change import change_title
from tests import build
from tests.exchange.shelves import issue, late, of_v8, quay
from tests.exchange.test_same_issue import folder, item


@pytest.fixture(params=["marc", "aleph"])
def holding(request, settled):
    """Imports a file that holds these numbers of v.8."""

    def run(*numbers):
        if request.param == "marc":
            return settled("marc", quay(*map(issue, numbers)))
        return settled("aleph", folder(*(item(number, number) for number in numbers), schedule=True))

    return run


def first_copy(**filters):
    return Subscription.objects.filter(branch__name__iexact="quay", **filters).earliest("pk")


def awaited(subscription):
    return build.pieces(subscription, state="expected")[0]


def held(subscription):
    return [str(piece).split(" (")[0] for piece in build.pieces(subscription, state="received")]


def change_from_september():
    change_title(first_copy().title, new := Title(name="Reeds"), build.day("2026-09-01"))
    return first_copy(title=new)


def test_issues_that_were_awaited_stay_awaited(holding):
    holding(6)
    holding(6, 7, 10, 11)
    assert late(first_copy()) == of_v8(8, 9, 12)


def test_issues_after_a_title_change_go_to_the_successor(holding):
    holding(6, 7)
    heir = change_from_september()
    check_in([awaited(heir).pk])
    holding(6, 7, 8, 9, 10)
    assert (held(first_copy()), held(heir)) == (of_v8(6, 7, 8), of_v8(9, 10))
    assert late(heir) == of_v8(11, 12)


def test_text_that_runs_past_a_title_change_is_not_claimed(settled):
    settled("marc", quay(issue(7)))
    heir = change_from_september()
    assert "former title" in settled("marc", quay(issue(7), "866 40$80$av.1(2019)-v.8:no.10(2026:Oct.)"))
    assert (late(first_copy()), late(heir)) == ([], of_v8(11, 12))


def test_a_held_issue_that_staff_marked_unpublished_warns(holding):
    holding(6, 7)
    mark_not_published(awaited(first_copy()))
    assert "marked Not published" in holding(6, 7, 8, 9, 10)


def test_a_held_issue_on_an_awaited_date_is_its_twin(holding):
    holding(6, 7)
    receive_renumbered(awaited(first_copy()), {"a": "9", "b": "1"})
    assert "may be one issue" in holding(6, 7, 8, 9, 10)
    twins = {str(one).split(" (")[0]: str(one.twin).split(" (")[0] for one in Issue.objects.exclude(twin=None)}
    assert (twins["v.9:no.2"], twins["v.9:no.3"]) == ("v.8:no.9", "v.8:no.10")
    assert "v.9:no.2" not in str(claim_late_pieces().claims)
