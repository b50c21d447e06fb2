import pytest

from core.access import Role
from core.actor import Actor, acting_as
from core.errors import Refusal
from core.rights import needs
from tests import build


@needs(Role.ACQUISITIONS)
def order():
    return "ordered"


@needs(Role.CLAIMS)
def buy_again():
    return order()


def test_a_person_needs_the_role_of_the_outermost_service():
    with acting_as(Actor("cleo", roles=frozenset({"read", "claims"}))):
        assert buy_again() == "ordered"
        with pytest.raises(Refusal, match="one of these roles: Acquisitions, Administrator"):
            order()


def test_a_script_with_no_person_behind_it_keeps_its_rights():
    with acting_as(Actor("command")):
        assert order() == "ordered"


def test_a_script_that_names_a_user_has_that_users_roles(db):
    user = build.user("cleo", "claims")
    with acting_as(Actor("cleo", user_id=user.pk)):
        assert buy_again() == "ordered"
        with pytest.raises(Refusal):
            order()
