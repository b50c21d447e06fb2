"""Text that can be said again in another language, for the log and for what else is stored."""

from .phrase import Phrase, Recipe, capitalised, composed, in_english, joined, recipe_of, said
from .recognising import recognised

__all__ = ["Phrase", "Recipe", "capitalised", "composed", "in_english", "joined", "recipe_of", "recognised", "said"]
