from exchange.commands import ImportCommand


class Command(ImportCommand):
    kind = "memberships"
