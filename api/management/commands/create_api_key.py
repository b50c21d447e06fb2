from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management.base import CommandParser

from api.keys import make_key
from api.models import ApiKey
from core.commands import Command as Base
from core.commands import Outcome, iso_date
from core.errors import Refusal
from formats.words import one_line


class Command(Base):
    help = "Make an API key that acts as a member of staff, and print it once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", help="the user name whose roles and branches the key has")
        parser.add_argument("--write", action="store_true", help="let it make changes; otherwise it only reads")
        parser.add_argument("--name", default="Made by command", help="the program that will hold the key")
        parser.add_argument("--until", type=iso_date, metavar="DATE", help="its last day; by default it has none")

    def run(self, **options: Any) -> Outcome:
        user = User.objects.filter(username=options["user"]).first()
        if not user:
            raise Refusal(f"There is no user “{options['user']}”. Add them under Set-up, Staff.")
        key = ApiKey(user=user, name=one_line(options["name"]), writes=options["write"], last_day=options["until"])
        try:
            key.clean_fields(exclude=["opening", "digest", "last_used"])
        except ValidationError as error:
            raise Refusal(f"--name: {error.messages[0]}") from error
        secret = make_key(key)
        if options["dry_run"]:
            return Outcome(
                f"A key would be made for {user}.", {"key": None, "user": user.username, "write": key.writes}
            )
        return Outcome(secret, {"key": secret, "user": user.username, "write": key.writes})
