"""Instances of many shapes, on which a choice of method can go wrong. Each takes a scale of 1 or more."""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence

Clauses = list[list[int]]
# The text of a file, or the arguments of `lllcount generate`.
Shape = Callable[[int], str]


def cnf(clauses: Clauses, kind: str = "cnf") -> str:
    variables = max(abs(literal) for clause in clauses for literal in clause)
    return f"p {kind} {variables} {len(clauses)}\n" + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)


def csp(variables: int, values: int, lines: Iterable[str]) -> str:
    constraints = list(lines)
    return f"p csp {variables} {len(constraints)}\ndomain {values}\n" + "\n".join(constraints) + "\n"


def colorings(edges: Sequence[Sequence[int]], colors: int) -> str:
    return csp(max(itertools.chain(*edges)), colors, ("nae " + " ".join(map(str, edge)) for edge in edges))


def side_by_side(parts: Iterable[Clauses]) -> Clauses:
    clauses: Clauses = []
    offset = 0
    for part in parts:
        clauses += [[literal + offset if literal > 0 else literal - offset for literal in clause] for clause in part]
        offset += max(abs(literal) for clause in part for literal in clause)
    return clauses


def hubs(count: int, leaves: int, length: int = 1) -> Clauses:
    """A clause for each hub and each leaf, which is `length` variables."""
    firsts = range(count + 1, count + 1 + leaves * length, length)
    return [[hub + 1, *range(first, first + length)] for first in firsts for hub in range(count)]


def path(edges: int, length: int = 2) -> Clauses:
    return [list(range(first, first + length)) for first in range(1, edges + 1)]


def tree(edges: int, children: int) -> Clauses:
    return [[child + 2, child // children + 1] for child in range(edges)]


def grid(rows: int, columns: int) -> Clauses:
    across = [[cell, cell + 1] for cell in range(1, rows * columns + 1) if cell % columns != 0]
    return across + [[cell, cell + columns] for cell in range(1, (rows - 1) * columns + 1)]


def uniform(variables: int, clauses: int, length: int, negative: float = 0.5, seed: int = 1) -> Clauses:
    draw = random.Random(seed)
    scopes = (draw.sample(range(1, variables + 1), length) for _ in range(clauses))
    return [[-variable if draw.random() < negative else variable for variable in scope] for scope in scopes]


def skewed(clauses: int, length: int, power: float) -> Clauses:
    """The degrees follow a power law."""
    draw = random.Random(2)
    totals = list(itertools.accumulate(rank**-power for rank in range(1, 4 * clauses + 1)))
    return [sorted(set(draw.choices(range(1, 4 * clauses + 1), cum_weights=totals, k=length))) for _ in range(clauses)]


def attached(edges: int) -> Clauses:
    """A tree that grows by preferential attachment."""
    draw = random.Random(3)
    clauses = [[1, 2]]
    for vertex in range(3, edges + 2):
        clauses.append([draw.choice(draw.choice(clauses)), vertex])
    return clauses


def vote(least: int, events: int, probability: float) -> str:
    inputs = "".join(f'<basic-event name="e{event}"/>' for event in range(events))
    numbers = "".join(
        f'<define-basic-event name="e{event}"><float value="{probability}"/></define-basic-event>\n'
        for event in range(events)
    )
    gate = f'<define-gate name="top"><atleast min="{least}">{inputs}</atleast></define-gate>'
    return f'<opsa-mef><define-fault-tree name="vote">{gate}\n{numbers}</define-fault-tree></opsa-mef>\n'


def windows(count: int, length: int, step: int) -> Iterator[range]:
    return (range(first, first + length) for first in range(1, count * step + 1, step))


def root(scale: int, area: int) -> int:
    return math.isqrt(scale * area)


SHAPES: dict[str, Shape] = {
    # Hubs.
    "star": lambda n: cnf(hubs(1, 20_000 * n)),
    "three hubs": lambda n: cnf(hubs(3, 5000 * n)),
    "twelve hubs": lambda n: cnf(hubs(12, 300 * n)),
    "sunflower": lambda n: cnf(hubs(1, 3000 * n, 9)),
    "wheel": lambda n: cnf(hubs(1, 5000 * n) + path(5000 * n)[1:]),
    "colored star": lambda n: colorings(hubs(1, 10_000 * n), 5),
    "many stars": lambda n: cnf(side_by_side([hubs(1, 1000)] * 20 * n)),
    # Long constraints.
    "one clause": lambda n: cnf(path(1, 50_000 * n)),
    "long clauses in a band": lambda n: cnf([list(window) for window in windows(100 * n, 1000, 300)]),
    "long random clauses": lambda n: cnf(uniform(2000, 100 * n, 200)),
    "a clause over a path": lambda n: cnf(path(5000 * n) + [[-variable for variable in range(1, 5000 * n)]]),
    "cardinality": lambda n: csp(200 * n, 2, [f"atmost {80 * n} " + " ".join(f"{v + 1}=1" for v in range(200 * n))]),
    "rare vote": lambda n: vote(10 + n, 40 + 2 * n, 0.001),
    "wide vote": lambda n: vote(50 * n, 100 * n, 0.4),
    "long terms": lambda n: cnf(uniform(1000, 300 * n, 20), "dnf"),
    "short terms": lambda n: cnf(uniform(100 * n, 40 * n, 8), "dnf"),
    # Large domains.
    "path of 1000 colors": lambda n: colorings(path(30 * n), 1000),
    "grid of 200 colors": lambda n: colorings(grid(root(n, 400), root(n, 400)), 200),
    "tree of 30 colors": lambda n: colorings(tree(500 * n, 3), 30),
    "random graph of 60 colors": lambda n: colorings(uniform(300 * n, 600 * n, 2, 0), 60),
    "sums of dice": lambda n: csp(100 * n + 3, 20, ("sum 70 " + " ".join(map(str, w)) for w in windows(100 * n, 4, 1))),
    "motifs": lambda n: f"motifs {3000 * n} ACGTAC,TTAATT",
    # Skewed degrees.
    "power law, long": lambda n: cnf(skewed(3000 * n, 12, 0.7)),
    "power law, short": lambda n: cnf(skewed(100 * n, 4, 0.6)),
    "preferential tree": lambda n: cnf(attached(10_000 * n)),
    "bushy tree": lambda n: cnf(tree(10_000 * n, 100)),
    # Deep chains.
    "path": lambda n: cnf(path(20_000 * n)),
    "implications": lambda n: cnf([[-first, second] for first, second in path(10_000 * n)]),
    "binary tree": lambda n: cnf(tree(10_000 * n, 2)),
    "ladder": lambda n: cnf(grid(500 * n, 6)),
    "likely runs": lambda n: f"runs {20_000 * n} 4 0.5",
    "scan": lambda n: f"scan {500 * n} 15 5 0.05",
    "dense band": lambda n: f"banded {1000 * n} 4 12 1 0.5 1",
    # Many components.
    "many grids": lambda n: cnf(side_by_side([grid(8, 8 + index % 5) for index in range(30 * n)])),
    "many formulas": lambda n: cnf(side_by_side(uniform(30, 80, 3, seed=seed) for seed in range(20 * n))),
    "many sparse formulas": lambda n: cnf(side_by_side(uniform(400, 150, 8, seed=seed) for seed in range(20 * n))),
    # Mixtures of an easy and a hard part.
    "star and expander": lambda n: cnf(side_by_side([hubs(1, 5000 * n), uniform(12_000 * n, 3000 * n, 12)])),
    "grid and expander": lambda n: cnf(side_by_side([grid(14, 14), uniform(12_000 * n, 3000 * n, 12)])),
    "path and dense core": lambda n: cnf(side_by_side([path(5000 * n), uniform(50, 170, 3)])),
    "core with a tail": lambda n: cnf(uniform(40, 100, 3) + path(5000 * n)[39:]),
    # One method's home.
    "hard squares": lambda n: cnf(grid(12 + n // 2, 12 + n // 2)),
    "lattice": lambda n: f"lattice {root(n, 900)} {root(n, 900)} 3 3 0.45",
    "expander": lambda n: f"regular {10_000 * n} 12 2 0.5 1",
    "independent sets": lambda n: f"regular {100 * n} 2 4 0 1",
    "hitting sets": lambda n: f"regular {200 * n} 5 5 0 1",
    "crowded and likely": lambda n: f"regular {400 * n} 10 40 0.5 1",
}
