"""An invented library with a year of work behind it, made through the same services as a real one."""

import secrets

from django.contrib.auth.models import User
from django.db import transaction

from core.access import Role
from core.actor import Actor, acting_as
from core.errors import Refusal
from core.models import Title
from core.services.setup import save_staff

from .past import live_the_year
from .setting import set_up

USER_NAME = "demo"


@transaction.atomic
def make_demo() -> str:
    """Returns the password of its one user."""
    if Title.objects.exists() or User.objects.exists():
        raise Refusal("This library already has records. Use `serve --demo`, which has a database of its own.")
    user = User(username=USER_NAME)
    password = secrets.token_urlsafe(9)
    user.set_password(password)
    save_staff(user, [Role.ADMINISTRATOR])
    with acting_as(Actor(USER_NAME, "Serials desk", user.pk)):
        live_the_year(set_up())
    return password
