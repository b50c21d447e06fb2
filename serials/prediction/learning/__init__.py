"""Proposes a pattern from a title's past issues.

The learner guesses and checks. `past` puts the issues in order. `dates` suggests schedules and `numbers` suggests ways
of counting. `replay` predicts through the history with each pair, noting the issues that do not fit, and `search`
ranks the pairs by those misfits and by how many rules they need. `proposal` gives the best, with its `doubts`.
"""

from .proposal import Proposal, propose

__all__ = ["Proposal", "propose"]
