"""What the algorithms written in optrial have in common."""

from typing import Any

from optcore.algorithm import Algorithm
from optcore.algorithm_catalogue import id_of_module
from optcore.operators.bounds import BoundsRule
from optcore.settings import added_setting


class Native(Algorithm):
    """An algorithm with a choice of `bounds_rule`, which its search applies through a `Box`.

    The default is the rule of the algorithm's source. Where that is silent it is `absorb` for a
    swarm with a velocity, `halfway` for HPSODE, and otherwise `clip`.
    """

    bounds_rule: BoundsRule = added_setting("clip")

    def facts(self) -> dict[str, Any]:
        """Name the rule, unless a user's subclass has its own search, which may not apply it."""
        rule = {"bounds_rule": self.rule_in_words()} if self._has_our_search() else {}
        return super().facts() | rule

    def population_can_be_cut(self) -> bool:
        return self._has_our_search() and "population" in self.settings()

    def rule_in_words(self) -> str:
        """The rule at the bounds, for the methods of a report."""
        return self.bounds_rule

    def _has_our_search(self) -> bool:
        return id_of_module(type(self).search.__module__) is not None
