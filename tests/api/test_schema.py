"""The OpenAPI document is valid, and the API does what it says."""

import io

import hypothesis
import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests import build
from tests.api.calling import new_key
from tests.serialdesk.routes import API_ROUTES, every_api_route, one_of_everything

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture
def server(library):
    """In this thread and this transaction, so it must not close the connection."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_the_document_is_valid_and_has_every_route(client, db):
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())
    assert len(client.get("/api/v1/schema/", {"format": "json"}).json()["paths"]) == len(API_ROUTES)
    assert client.get("/api/v1/schema/").content.startswith(b"openapi: 3")


def test_made_up_requests_get_the_answers_that_the_document_promises(server):
    routes = list(every_api_route(one_of_everything()))
    headers = {"Authorization": f"Bearer {new_key(build.user('robot', 'administrator'))}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", server)
    real_ids = {url.split("/")[3]: int(url.split("/")[4]) for _name, url, _roles, kind in routes if kind}
    answered = set()

    def try_operation(operation):
        modes = schemathesis.GenerationMode
        cases = operation.as_strategy(modes.POSITIVE) | operation.as_strategy(modes.NEGATIVE)

        @hypothesis.settings(max_examples=8, derandomize=True, database=None, deadline=None, suppress_health_check=list(hypothesis.HealthCheck))  # fmt: skip
        @hypothesis.given(cases)
        def send(case):
            if case.path_parameters:
                case.path_parameters = {"id": real_ids[operation.path.split("/")[3]]}
            with transaction.atomic():
                answered.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
                transaction.set_rollback(True)

        send()

    for result in schema.get_all_operations():
        try_operation(result.ok())
    assert answered >= {200, 201, 400, 409}


def test_a_wrong_address_is_answered_in_json_and_a_wrong_page_is_not(staff):
    answer = staff.get("/api/v1/journals/")
    assert answer.status_code == 404 and "/api/v1/docs/" in answer.json()["detail"]
    assert staff.get("/journals/").headers["Content-Type"].startswith("text/html")
