import random

PASSWORD = "a benchmark password"
_OPENINGS = ("Journal of", "Annals of", "Review of", "Studies in", "Bulletin of", "Letters on", "Advances in")
_SYLLABLES = [first + vowel for first in "bcdfglmnprstv" for vowel in "aeiou"]


def title_name(number: int) -> str:
    """As with real titles, the first words are shared by thousands and the rest by few."""
    rng = random.Random(number)
    return " ".join([rng.choice(_OPENINGS), *("".join(rng.choices(_SYLLABLES, k=3)).capitalize() for _ in range(2))])
