"""Prints how often the learner gets the third year of each kind of untidy journal.

Run it as `python -m tests.serials.prediction.measure_learning`.
"""

import random

from serials.prediction import PatternError, format_levels, parse_levels
from serials.prediction.learning import propose
from tests.serials.prediction.untidy import KINDS, invent

JOURNALS = 40


def gets_the_third_year(case):
    try:
        proposal = propose(case.captions, [parse_levels(text) for text in case.history])
    except PatternError:
        return False
    following = proposal.following(len(case.answer))
    return [format_levels(issue.levels) for issue in following] == case.answer


def main():
    total = 0
    for name in KINDS:
        rng = random.Random(f"measure {name}")
        right = sum(gets_the_third_year(invent(name, rng)) for _ in range(JOURNALS))
        total += right
        print(f"{name}: {right} of {JOURNALS}", flush=True)
    print(f"all: {total} of {JOURNALS * len(KINDS)}")


if __name__ == "__main__":
    main()
