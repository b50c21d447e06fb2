import ast
from importlib import import_module
from pathlib import Path

import pytest

from acquisitions.models import Vendor
from core.access import Role
from core.actor import Actor, acting_as
from core.errors import Refusal
from core.rights import needs
from exchange.importers import run_import
from exchange.report import Report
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


def services_that_write():
    """Every public service that opens a transaction of its own."""
    for path in Path(__file__).parents[2].glob("*/services/*.py"):
        module = import_module(f"{path.parts[-3]}.services.{path.stem}")
        for function in ast.parse(path.read_text()).body:
            if not isinstance(function, ast.FunctionDef) or function.name.startswith("_"):
                continue
            text = ast.unparse(function)
            if "@transaction.atomic" in text or "with undoable(" in text:
                yield function.name, getattr(module, function.name)


def test_every_service_that_writes_refuses_a_person_who_may_only_read():
    # Predicting is no one's decision: any page that shows a card may bring it up to date.
    predicting = {"expect_issues", "predict_past_the_end", "predict_earlier", "settle_twins"}
    services = {name: service for name, service in services_that_write() if name not in predicting}
    assert {"receive_pieces", "mark_lost", "void_letter", "save_staff"} < set(services)
    with acting_as(Actor("rita", roles=frozenset({"read"}))):
        for name, service in services.items():
            assert hasattr(service, "roles"), name
            with pytest.raises(Refusal, match="needs one of these roles"):
                service()


def test_an_import_needs_the_role_of_its_kind(db, tmp_path):
    path = tmp_path / "vendors.csv"
    path.write_text("name\nNorthern Agents\n")
    refused, loaded = Report("vendors.csv"), Report("vendors.csv")
    with acting_as(Actor("remy", roles=frozenset({"read", "receiving"}))):
        run_import("vendors", path, refused, {})
    assert "needs one of these roles" in refused.problems[0]["message"]
    assert not Vendor.objects.exists()

    with acting_as(Actor("cleo", roles=frozenset({"read", "claims"}))):
        run_import("vendors", path, loaded, {})
    assert Vendor.objects.get().name == "Northern Agents"
