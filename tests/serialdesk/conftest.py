import os
import uuid

import psycopg
import pytest


@pytest.fixture
def new_database():
    """Makes the environment for an empty library, on PostgreSQL when the suite runs there."""

    def make(options=""):
        if not (url := os.environ.get("TEST_DATABASE_URL")):
            return {}
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {(name := 't' + uuid.uuid4().hex)} {options}")
        return {"DATABASE_URL": f"{url.rpartition('/')[0]}/{name}"}

    return make
