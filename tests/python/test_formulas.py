"""Stand-ins for PySAT's formulas, with the attributes that the real ones have."""

import enum
import itertools
import math
import pickle
import random
import unittest
from types import SimpleNamespace

import lllcount

Type = enum.Enum("Type", "ATOM AND OR NEG IMPL EQ XOR ITE CNF")


def formula(kind, **attributes):
    return SimpleNamespace(**{"type": Type[kind], "name": None, "clauses": [], "encoded": [], **attributes})


def atom(thing, number=None):
    """A named atom draws its number from the pool when it is first clausified."""
    made = formula("ATOM", object=thing, name=thing if type(thing) is int else None)
    made.clausify = lambda: setattr(made, "name", number)
    return made


def joined(kind, *operands):
    names = {"NEG": ["subformula"], "IMPL": ["left", "right"], "ITE": ["cond", "cons1", "cons2"]}.get(kind)
    return formula(kind, **dict(zip(names, operands)) if names else {"subformulas": list(operands)})


def cnf(clauses, *comments, **attributes):
    largest = max((abs(literal) for clause in clauses for literal in clause), default=0)
    return formula("CNF", **{"clauses": clauses, "nv": largest, "comments": list(comments), **attributes})


def weight(source):
    return 10 ** lllcount.count(source).log10_count.estimate


MEANINGS = {"AND": (3, all), "OR": (3, any), "NEG": (1, lambda x: not x[0]), "IMPL": (2, lambda x: x[0] <= x[1]),
            "EQ": (3, lambda x: len(set(x)) == 1), "XOR": (4, lambda x: sum(x) % 2 == 1),
            "ITE": (3, lambda x: x[1] if x[0] else x[2])}


def random_formula(chance, depth, used):
    """The formula, and its value as a function of the atoms' values."""
    if depth == 0:
        thing = chance.choice([2, 6, 7, 9, 12, True, False])
        if isinstance(thing, bool):
            return atom(thing), lambda values: thing
        used.add(thing)
        return atom(thing), lambda values: values[thing]
    kind = chance.choice(sorted(MEANINGS))
    count, meaning = MEANINGS[kind]
    operands, parts = zip(*(random_formula(chance, chance.randrange(depth), used) for _ in range(count)))
    return joined(kind, *operands), lambda values: meaning([part(values) for part in parts])


class ConnectiveTest(unittest.TestCase):
    def test_only_the_formulas_atoms_count_and_they_keep_their_numbers(self):
        some = joined("OR", atom("x", 6), atom("y", 7), atom("z", 9))
        result = lllcount.count(some)
        self.assertEqual(result.count, 7)
        self.assertAlmostEqual(result.failure_probability.estimate, 1 / 8)
        self.assertEqual(lllcount.count(some, assume=[-6, -9]).count, 1)
        self.assertEqual(lllcount.count(lllcount.Instance(some, variables=9)).count, 7 * 2**6)

    def test_every_connective_against_enumeration(self):
        chance = random.Random(1)
        for _ in range(150):
            made, value = random_formula(chance, 3, used := set())
            rows = itertools.product([False, True], repeat=len(used))
            truth, result = sum(value(dict(zip(used, row))) for row in rows), lllcount.count(made)
            self.assertEqual(result.count, truth)
            failure = 1 - truth / 2**len(used)
            self.assertAlmostEqual(result.failure_probability.estimate, failure)
            self.assertAlmostEqual(math.exp(result.ln_probability.estimate), 1 - failure)
            self.assertAlmostEqual(10 ** result.log10_failure_probability.estimate, failure)
            self.assertTrue(result.failure_probability.lower <= failure <= result.failure_probability.upper)

    def test_deep_and_shared_operands(self):
        deep = atom(1)
        for _ in range(3000):
            deep = joined("AND", deep, joined("NEG", joined("NEG", deep)))
        self.assertEqual(lllcount.count(deep).count, 1)

    def test_a_cnf_as_an_operand(self):
        self.assertEqual(lllcount.count(joined("AND", cnf([[1, 2]], nv=3), atom("x", 8))).count, 6)
        self.assertEqual(lllcount.count(joined("OR", cnf([[1, 2], [-1]]), atom("x", 8))).count, 5)
        self.assertEqual(lllcount.count(joined("NEG", cnf([[1, 2], []]))).count, 4)
        self.assertEqual(lllcount.count(cnf([[1, 2], [2, 3]], name=17, nv=17, auxvars=[15, 16])).count, 5)
        self.assertEqual(lllcount.count(cnf([[1, 2]], name=3, nv=5, auxvars=[3])).count, 24)

    def test_what_is_refused(self):
        for made, message in [(joined("OR", atom("x", 1), atom(1)), "the same number"),
                              (joined("OR", cnf([[1, 2]]), atom("x", 2)), "a CNF in the formula"),
                              (joined("NEG", cnf([[1]], "c p weight 1 0.3 0")), "hold weights"),
                              (joined("NEG", cnf([[1, 2]], atmosts=[[[1, 2], 1]])), "at-most"),
                              (joined("AND"), "no operands")]:
            self.assertRaisesRegex(lllcount.InvalidArgument, message, lllcount.count, made)

    def test_auxiliary_variables_never_take_the_place_of_others(self):
        instance = lllcount.Instance(variables=9)
        instance.add_clauses(joined("AND", joined("OR", atom(1), atom(2)), joined("NEG", atom(3))))
        self.assertRaisesRegex(ValueError, "auxiliary", instance.add_clauses,
                               joined("OR", joined("AND", atom(1), atom(2)), atom(3)))
        self.assertEqual(lllcount.count(instance).count, 3 * 2**6)

    def test_a_later_atom_never_takes_the_place_of_an_auxiliary_variable(self):
        first = lllcount.Instance(joined("OR", joined("AND", atom("x", 1), atom("y", 2)), atom("z", 3)))
        for instance in [first.copy(), pickle.loads(pickle.dumps(first)), first]:
            for action, *arguments in [(instance.add_clauses, joined("OR", atom("w", 4), atom("x", 1))),
                                       (instance.add_clause, [1, -4]), (instance.forbid, {4: 1}),
                                       (instance.not_all_equal, [1, 4]), (instance.set_weights, 4, [1, 2]),
                                       (lambda: lllcount.count(instance, assume=[4]),)]:
                self.assertRaisesRegex(lllcount.InvalidArgument, "variable 4 is an auxiliary", action, *arguments)
            instance.add_clauses(joined("OR", atom("y", 2), atom("x", 1)))
            self.assertEqual(lllcount.count(instance).count, 4)

    def test_auxiliary_variables_are_no_failures(self):
        instance = lllcount.Instance(joined("OR", joined("AND", atom(1), atom(2)), atom(3)))
        self.assertAlmostEqual(lllcount.count(instance).failure_probability.estimate, 3 / 8)
        self.assertAlmostEqual(lllcount.count(instance, assume=[-3]).failure_probability.estimate, 3 / 4)
        self.assertRaisesRegex(ValueError, "auxiliary", setattr, instance, "counts_failures", True)
        self.assertRaisesRegex(ValueError, "auxiliary", lllcount.count, instance, quantity="failure")


class AtMostTest(unittest.TestCase):
    def test_a_repeated_literal_counts_each_time_and_a_bound_may_be_negative(self):
        for literals, bound, truth in [([1, 1, 2, 3], 2, 5), ([1, -1, 2], 1, 4), ([-1, -2, -3], -1, 0), ([], 0, 8)]:
            self.assertEqual(lllcount.count(cnf([], nv=3, atmosts=[[literals, bound]])).count, truth)
        chance = random.Random(1)
        for _ in range(150):
            literals, bound = chance.choices([1, -1, 2, -2, 3, 4], k=chance.randint(1, 8)), chance.randint(-1, 6)
            truth = sum(sum(row[abs(literal) - 1] == (literal > 0) for literal in literals) <= bound
                        for row in itertools.product([False, True], repeat=4))
            instance = pickle.loads(pickle.dumps(lllcount.Instance(cnf([], nv=4, atmosts=[[literals, bound]]))))
            self.assertEqual((lllcount.count(instance).count, instance.constraint_count), (truth, 1))

    def test_long_ones_with_repeats(self):
        literals = list(range(1, 18))
        self.assertEqual(lllcount.count(cnf([], nv=17, atmosts=[[literals * 2, 3]])).count, 18)
        self.assertRaisesRegex(ValueError, "read_text", lllcount.count, cnf([], nv=17, atmosts=[[[1, *literals], 3]]))


class CommentTest(unittest.TestCase):
    def test_weights_and_multipliers_apply(self):
        for comments, truth in [(["c p weight 1 0.3 0", "c p weight -1 0.5 0"], 1.1), (["c weights 1 2 3 4"], 13),
                                (["w 1 0.25", "w 2 0.5"], 0.625), (["c MUST MULTIPLY BY 1/2"], 1.5),
                                (["c a\nc MUST SHIFT BY 3"], 24), (["c p show 1 2 0", "# made", "by hand"], 3),
                                (["p  cnf 4 1"], 12)]:
            instance = lllcount.Instance(cnf([[1, 2]], *comments))
            self.assertAlmostEqual(weight(instance), truth, msg=comments)
            self.assertAlmostEqual(weight(pickle.loads(pickle.dumps(instance))), truth)
        self.assertEqual(lllcount.count(cnf([[1, 2]], "c MUST MULTIPLY BY 5", nv=1)).count, 15)
        self.assertAlmostEqual(weight(lllcount.Instance(cnf([[1, 2]], "c p weight 3 0.5 0"), variables=3)), 3)

    def test_what_cannot_apply_is_refused(self):
        for comment, message in [("c p show 1 0", "<comments>:2: projected"), ("c ind 2 0", "ignore_projection=True"),
                                 ("c p weight 3 0.5 0", "<comments>:2: .*`nv`"), ("x1 2 0", "like a constraint"),
                                 ("p dnf 2 1", "p dnf")]:
            self.assertRaisesRegex(ValueError, message, lllcount.count, cnf([[1, 2]], "c first", comment))

    def test_only_idle_comments_join_another_instance(self):
        instance = lllcount.Instance(variables=2)
        for comment in ["c p weight 1 0.3 0", "c MUST MULTIPLY BY 2", "c must shift by 1"]:
            self.assertRaisesRegex(ValueError, "of its own", instance.add_clauses, cnf([[1]], comment))
        instance.add_clauses(cnf([[1, 2]], "c must shift gears"))
        self.assertEqual(lllcount.count(instance).count, 3)


class SurplusTest(unittest.TestCase):
    def test_more_than_clauses_does_not_pass_for_them(self):
        class Weighted(list):
            def __init__(self):
                super().__init__([[1, 2]])
                self.weights = {1: 0.3}

        def iterable(**attributes):
            return type("Rows", (), {"__iter__": lambda self: iter([[1, 2]]), **attributes})()

        self.assertEqual([lllcount.count(made).count for made in [iterable(nv=3), iterable(position=7)]], [6, 3])
        lazy = type("Lazy", (), {"clauses": [], "__iter__": lambda self: iter([[6, 7, 9]])})()
        for made, message in [(SimpleNamespace(clauses=[[1]], xors=[[1, 2]]), "`xors`"), (Weighted(), "`weights`"),
                              (SimpleNamespace(clauses=[[1]], num_vars=4), "`num_vars`"), (lazy, "skip some numbers"),
                              (iterable(nv=2, xors=[[1, 2]]), "`xors`"), (iterable(xors=[[1, 2]]), "`xors`"),
                              (iterable(nv=2, parities=[[1, 2]]), "`parities`"),
                              (cnf([[1, 2]], atmosts=[[[1, 2], 2, [2, 1]]]), "with weights"),
                              (SimpleNamespace(hard=[[1]], soft=[], atms=[], nv=1), "MaxSAT"),
                              ({(1, 2): 0.5}, "mapping"), ([{1: False}], "not dict")]:
            self.assertRaisesRegex((ValueError, TypeError), message, lllcount.count, made)
        self.assertEqual(lllcount.count(SimpleNamespace(clauses=[[1, 2]], title="mine", xors=[])).count, 3)
