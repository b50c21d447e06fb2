"""What the parts of the state machine share."""

from collections import Counter

from hypothesis import strategies as st

TOTALS = Counter()
"""What all runs in this process have done, so that a run which does nothing cannot pass."""

ANY = st.integers(0, 999)


def pick(choices, number):
    return choices[number % len(choices)] if choices else None
