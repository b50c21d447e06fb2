"""Small pictures from heroicons, as inline SVG. Each stands beside a word, so screen readers pass over it."""

from functools import cache

from heroicons.templatetags.heroicons import heroicon_micro


@cache
def icon(name: str) -> str:
    return heroicon_micro(name, size=16, **{"class": "icon"})
