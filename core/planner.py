"""Keeps the database's query planner informed."""

from django.db import connection


def refresh_statistics() -> None:
    """Without figures on the tables, both databases choose poor plans after a large load."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA analysis_limit=5000")
        cursor.execute("ANALYZE")
