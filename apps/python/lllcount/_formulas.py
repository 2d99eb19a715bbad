"""All that an object says about a count, be it bare clauses or one of PySAT's formulas. Nothing is dropped."""

from __future__ import annotations

import dataclasses
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _calls, _checks, _connectives, _core
from ._errors import InputError, InvalidArgument

READ = {"clauses", "nv", "atmosts", "comments"}
# What PySAT leaves on a CNF when it encodes, negates, converts or preprocesses one.
BOOKKEEPING = {"type", "name", "encoded", "auxvars", "enclits", "vpool", "inps", "outs", "status"}
# An iterable that is no formula has attributes for its own work. These are not of that sort.
TELLING = ("xors", "xor_clauses", "weights", "wght", "atleasts", "atms", "projection", "num_vars", "nvars")
PLAIN_READING = ("cnf", None, None, None, False, False)

# PySAT's `comment_lead` can turn any line into a comment, such as "w 1 0.3" or "x1 2 0". Any other is prose.
FOR_READER = re.compile(r"\s*(c|w\s+[-+]?\d)", re.IGNORECASE)
STATEMENT = re.compile(r"\s*[a-z]{1,2}\s*[-+]?\d+\s[-+\d\s]*$", re.IGNORECASE)
HEADER = re.compile(r"\s*p\s+(\S+)\s+(\d{1,20})\s+\d", re.IGNORECASE)
MULTIPLIER = re.compile(rb"^\s*c\s*must\s+(multiply|shift)\s+by", re.IGNORECASE | re.MULTILINE)


@dataclasses.dataclass
class Parts:
    """A formula, taken apart."""

    clauses: Any
    runs: Iterable[tuple[int, int]] = ()
    """The variables that it declares, as (how many, domain size). Its clauses may need more."""
    atmosts: Sequence[tuple[Any, Any]] = ()
    comments: Sequence[str] = ()
    auxiliary: range = range(0)


def parts_of(formula: Any, is_alone: bool) -> Parts:
    """Unless `is_alone`, the caller has the variables, and the formula is not asked which are its own."""
    if isinstance(formula, (str, bytes, bytearray)) or hasattr(formula, "__fspath__"):
        raise TypeError("expected clauses, not a path or text; use lllcount.read() or lllcount.read_text()")
    if _connectives.kind_of(formula) in (None, "CNF"):
        return _listed_parts(formula, is_alone)
    encoding = _connectives.Encoding(formula, _leaf)
    if not is_alone and encoding.variables > encoding.last_atom:
        raise InvalidArgument("this formula needs auxiliary variables, so it must be an instance of its own; or pass "
                              "list(formula), and variables for all the numbers in PySAT's pool")
    return Parts(encoding.clauses, encoding.runs(), auxiliary=range(encoding.last_atom + 1, encoding.variables + 1))


def read_comments(comments: Sequence[str], variables: int) -> tuple[bytes, _core.Model, list[str]]:
    """A file with these comments and no clauses, its model, and its warnings."""
    text = "\n".join([*comments, f"p cnf {variables} 0\n"]).encode(errors="backslashreplace")
    reader = _core.Reader(*PLAIN_READING)
    try:
        return text, *_calls.run(lambda call: reader.read_text(call, text, "<comments>"), None, None, None)
    except InputError as error:
        message = str(error).replace("--ignore-projection", "lllcount.read() with ignore_projection=True")
        if "header" in message:
            message += " (the header is the formula's `nv`, or `variables`)"
        raise InputError(message, error.line) from None


def require_idle(comments: Sequence[str], variables: int) -> None:
    """For a formula that is only a part of an instance."""
    if comments:
        text, model, _ = read_comments(comments, variables)
        if model.weighted() or MULTIPLIER.search(text):
            raise InvalidArgument("the formula's comments hold weights or a multiplier, so it must be an instance "
                                  "of its own; pass it to Instance()")


def _listed_parts(formula: Any, is_alone: bool) -> Parts:
    _refuse_unread(formula)
    is_lazy = hasattr(formula, "clauses") and not hasattr(formula, "nv") and isinstance(formula, Iterable)
    clauses = formula if is_lazy else getattr(formula, "clauses", formula)
    if _checks.is_masked(clauses):
        where = f"clause {_checks.first_masked(clauses) + 1}: a literal" if clauses.ndim == 2 else "a literal"
        _checks.unmasked(where, clauses)
    if isinstance(clauses, Mapping) and any(value is not None for value in clauses.values()):
        raise TypeError("expected clauses, not a mapping, whose values would be lost")
    comments, declared = _comments(formula)
    # PySAT overwrites the `nv` of a CNF with its `name` when it encodes it inside another formula.
    if _connectives.kind_of(formula) is None or getattr(formula, "name", None) != getattr(formula, "nv", None):
        declared = max(declared, _checks.optional_whole("nv", getattr(formula, "nv", None)) or 0)
    if is_alone and (is_lazy or comments):
        scratch = _core.Model()
        clauses = memoryview(scratch.add_clauses(clauses, True)).cast("i")
        declared = max(declared, scratch.variable_count())
        if is_lazy and len({0, *map(abs, clauses)}) <= declared:
            raise InvalidArgument(f"this {type(formula).__name__} has no `nv`, and its clauses skip some numbers; say "
                                  "how many variables there are, with Instance(formula, variables=...)")
    atmosts = list(getattr(formula, "atmosts", ()))
    if any(len(atmost) > 2 for atmost in atmosts):
        raise InvalidArgument("at-most constraints with weights are not supported")
    return Parts(clauses, [(declared, 2)], atmosts, comments)


def _refuse_unread(formula: Any) -> None:
    if hasattr(formula, "soft"):
        raise InvalidArgument("a MaxSAT formula has no count; put its `hard` clauses, its `nv` and any `atms` in a CNF "
                              "or a CNFPlus")
    if any(hasattr(formula, name) for name in ("clauses", "nv", "atmosts")):
        names: Iterable[str] = dir(formula)
    elif isinstance(formula, (list, tuple, set, frozenset)):
        names = [*getattr(formula, "__dict__", ()), *TELLING]
    else:
        names = TELLING
    known = READ if _connectives.kind_of(formula) is None else READ | BOOKKEEPING
    for name in names:
        if not name.startswith("_") and name not in known and _may_count(getattr(formula, name, None)):
            raise InvalidArgument(f"this {type(formula).__name__} has `{name}`, which is not read and may change the "
                                  "count; to count the clauses alone, pass them as a list")


def _may_count(value: Any) -> bool:
    if value is None or value is False or callable(value) or isinstance(value, (str, os.PathLike)):
        return False
    return not (isinstance(value, (list, tuple, set, dict)) and not value)


def _comments(formula: Any) -> tuple[list[str], int]:
    """The lines for the reader, if there are any, with the others blank; and the variables that a header declares."""
    comments = getattr(formula, "comments", None) or ()
    text = comments if isinstance(comments, str) else "\n".join(_checks.word("a comment", line) for line in comments)
    lines, declared = re.split(r"\r\n?|\n", text) if text else [], 0
    for header in filter(None, map(HEADER.match, lines)):
        if header[1].lower() not in ("cnf", "cnf+"):
            raise InvalidArgument(f"the formula's comments hold the header 'p {header[1]}', so it is no plain CNF; "
                                  "give its file to lllcount.read()")
        declared = max(declared, int(header[2]))
    for line in lines:
        if STATEMENT.match(line) and not FOR_READER.match(line):
            raise InvalidArgument(f"the comment {line[:40]!r} looks like a constraint or a projection; give the "
                                  "formula's file to lllcount.read()")
    lines = [line if FOR_READER.match(line) else "" for line in lines]
    return lines if any(lines) else [], declared


def _leaf(formula: Any) -> tuple[list[list[int]], int]:
    parts = _listed_parts(formula, False)
    if parts.atmosts:
        raise InvalidArgument("at-most constraints inside another formula are not supported")
    scratch = _core.Model()
    clauses: list[list[int]] = [[]]
    for literal in memoryview(scratch.add_clauses(parts.clauses, True)).cast("i"):
        if literal:
            clauses[-1].append(literal)
        else:
            clauses.append([])
    variables = max(scratch.variable_count(), sum(count for count, _ in parts.runs))
    require_idle(parts.comments, variables)
    return clauses[:-1], variables
