"""A program that holds a key."""

from django.test import Client

from api.keys import make_key
from api.models import ApiKey
from tests import build


def new_key(user, writes=True, **values):
    return make_key(ApiKey(name="Kiosk", user=user, writes=writes, **values))


class Program:
    def __init__(self, secret):
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"} if secret else {})

    def call(self, method, path, data=None):
        url = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        if method == "get":
            return self.client.get(url, data)
        return getattr(self.client, method)(url, data or {}, content_type="application/json")

    def get(self, path, **query):
        return self.call("get", path, query or None)

    def post(self, path, **data):
        return self.call("post", path, data)

    def patch(self, path, **data):
        return self.call("patch", path, data)

    def rows(self, path, **query):
        return self.get(path, **query).json()["results"]


def program(*roles, name="robot", writes=True, **options):
    return Program(new_key(build.user(name, *roles, **options), writes))
