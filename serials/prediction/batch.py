"""Answers the requests of `predict --batch`, each of which is one line of JSON."""

import json

from .errors import PatternError
from .learning import propose
from .predictor import MOST_ISSUES, predict
from .subfields import format_levels, parse_levels

JsonObject = dict[str, object]


def _text(request: JsonObject, name: str) -> str:
    value = request.get(name)
    if not isinstance(value, str):
        raise PatternError(f"“{name}” is missing, or is not text.")
    return value


def _answer(request: object) -> JsonObject:
    if not isinstance(request, dict):
        raise PatternError("Each line should be a JSON object.")
    count = request.get("count", 1)
    if type(count) is not int or not 0 <= count <= MOST_ISSUES:
        raise PatternError(f"“count” should be a whole number from 0 to {MOST_ISSUES}.")
    if "history" in request:
        return _answer_from_history(request, count)
    issues = predict(_text(request, "pattern"), _text(request, "last"), count)
    return {"next": [format_levels(issue.levels) for issue in issues]}


def _answer_from_history(request: JsonObject, count: int) -> JsonObject:
    history = request["history"]
    if not isinstance(history, list) or not all(isinstance(issue, str) for issue in history):
        raise PatternError("“history” should be a list of issues such as $a1$b7$i1990$j07.")
    captions = _text(request, "captions")
    past_issues = [parse_levels(issue) for issue in history]
    proposal = propose(captions, past_issues)
    return {
        "pattern": proposal.pattern,
        "next": [format_levels(issue.levels) for issue in proposal.following(count)],
        "decided": not proposal.doubts,
        "doubts": proposal.doubts,
    }


def answer_line(line: bytes) -> str:
    """Answers one request with a line of JSON. A bad request gets an "error" in place of the issues."""
    try:
        request = json.loads(line)
    except (ValueError, RecursionError) as error:
        return json.dumps({"error": f"The line is not JSON: {error}"})
    try:
        return json.dumps(_answer(request))
    except PatternError as error:
        return json.dumps({"error": str(error)})
