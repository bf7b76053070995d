"""Finds a fee rule by name."""

from ..recipe import Recipe
from .base import FeeRule
from .projection import Projection

FEE_RULES: dict[str, type[FeeRule]] = {"projection": Projection}


def make_fee_rule(choice: str) -> FeeRule:
    return Recipe.named(choice).build("fee rule", FEE_RULES, "price_lines")
