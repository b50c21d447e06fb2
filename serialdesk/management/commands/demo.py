from typing import Any

from core import commands
from serialdesk.demo import USER_NAME, make_demo


class Command(commands.Command):
    help = "Fill an empty database with an invented library, dated from today."

    def run(self, **options: Any) -> commands.Outcome:
        password = make_demo()
        return commands.Outcome(f"User: {USER_NAME}\nPassword: {password}", {"user": USER_NAME, "password": password})
