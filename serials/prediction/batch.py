"""The JSON lines of `predict --batch`."""

import json
from typing import Any

from .errors import PatternError
from .learning import propose
from .predictor import MOST_ISSUES, predict
from .subfields import format_levels, parse_levels


def _text(request: dict[str, Any], name: str) -> str:
    if not isinstance(request.get(name), str):
        raise PatternError(f"“{name}” is missing, or is not text.")
    return request[name]


def _answer(request: Any) -> dict[str, Any]:
    if not isinstance(request, dict):
        raise PatternError("Each line should be a JSON object.")
    count = request.get("count", 1)
    if type(count) is not int or not 0 <= count <= MOST_ISSUES:
        raise PatternError(f"“count” should be a whole number from 0 to {MOST_ISSUES}.")
    if "history" not in request:
        issues = predict(_text(request, "pattern"), _text(request, "last"), count)
        return {"next": [format_levels(issue.levels) for issue in issues]}
    history = request["history"]
    if not isinstance(history, list) or not all(isinstance(issue, str) for issue in history):
        raise PatternError("“history” should be a list of issues such as $a1$b7$i1990$j07.")
    proposal = propose(_text(request, "captions"), [parse_levels(issue) for issue in history])
    following = [format_levels(issue.levels) for issue in proposal.following(count)]
    return {"pattern": proposal.pattern, "next": following, "decided": not proposal.doubts, "doubts": proposal.doubts}


def answer_line(line: bytes) -> str:
    try:
        request = json.loads(line)
    except (ValueError, RecursionError) as error:
        return json.dumps({"error": f"The line is not JSON: {error}"})
    try:
        return json.dumps(_answer(request))
    except PatternError as error:
        return json.dumps({"error": str(error)})
