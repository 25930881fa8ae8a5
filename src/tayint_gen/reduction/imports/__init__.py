"""Reductions made by Kira, FIRE or Reduze."""

from tayint_gen.reduction.imports.driver import reduce_with_table
from tayint_gen.reduction.imports.kira import KiraFamily, read_kira
from tayint_gen.reduction.imports.notation import request
from tayint_gen.reduction.imports.rules import Rules, read_rules

__all__ = ["KiraFamily", "Rules", "read_kira", "read_rules", "reduce_with_table", "request"]
