"""Predicts issues from MARC 853 patterns. Plain Python: no database and no clock."""

from .captions import Captions, Level, parse_captions
from .chronology import Conventions
from .errors import PatternError
from .labels import label_of
from .pattern import Pattern, parse_pattern
from .predictor import Predicted, Predictor, predict
from .subfields import Levels, format_levels, parse_levels

__all__ = [
    "Captions",
    "Conventions",
    "Level",
    "Levels",
    "Pattern",
    "PatternError",
    "Predicted",
    "Predictor",
    "format_levels",
    "label_of",
    "parse_captions",
    "parse_levels",
    "parse_pattern",
    "predict",
]
