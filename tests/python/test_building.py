"""Instances and circuits built in Python, against enumeration in Python."""

import array
import gc
import gzip
import itertools
import math
import types
import unittest
import weakref

import lllcount
from harness import ProgramTest

try:
    import numpy
except ImportError:
    numpy = None

CLAUSES = [[1, -2, 3], [2, 4, -5], [-1, 5, 3], [-3, -4, 1]]


def solutions(variables, clauses, also=lambda values: True):
    return sum(also(values) and all(any(values[abs(literal) - 1] == (literal > 0) for literal in clause)
                                    for clause in clauses) for values in itertools.product([0, 1], repeat=variables))


class ClauseTest(unittest.TestCase):
    def assert_same(self, *sources):
        for source in sources:
            self.assertEqual(lllcount.count(source).count, solutions(5, CLAUSES), source)

    def test_sequences_and_flat_arrays(self):
        flat = [literal for clause in CLAUSES for literal in [*clause, 0]]
        self.assert_same(CLAUSES, map(iter, CLAUSES), set(map(frozenset, CLAUSES)),
                         *(array.array(code, flat) for code in "bhilq"))

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_numpy_arrays_of_any_layout(self):
        rows = numpy.array(CLAUSES)
        spaced = numpy.zeros((8, 9), dtype="int16")
        spaced[::2, ::3] = rows
        self.assert_same(rows, rows[::-1, ::-1], numpy.asfortranarray(rows), spaced[::2, ::3], list(rows),
                         *(rows.astype(kind) for kind in ["int8", ">i4", object]))
        self.assertEqual(lllcount.count(numpy.array([[1, 200]], dtype="uint8")).count, 3 * 2**198)
        self.assertRaisesRegex(TypeError, "clause 1: expected an integer", lllcount.Instance, rows.astype(float))
        self.assertRaisesRegex(ValueError, "too large", lllcount.Instance, rows.astype("uint64"))
        self.assertRaisesRegex(ValueError, "0 is not a literal", lllcount.Instance, spaced)

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_nothing_is_read_from_under_a_mask(self):
        self.assert_same(numpy.ma.array(CLAUSES, mask=False), list(numpy.ma.array(CLAUSES)))
        rows, one = numpy.ma.masked_equal(CLAUSES, 4), numpy.ma.array(1, mask=True)
        pair, instance = numpy.ma.array([1, 2], mask=[False, True]), lllcount.Instance(variables=5)
        for number, action in enumerate([
                lambda: lllcount.count(rows), lambda: lllcount.count(list(rows)), lambda: lllcount.count([[2, one]]),
                lambda: lllcount.count(numpy.ma.masked_equal([1, 2, 0], 2)), lambda: instance.add_clauses(rows),
                lambda: lllcount.count(types.SimpleNamespace(clauses=rows)), lambda: instance.add_clause(pair),
                lambda: instance.set_weights(1, pair), lambda: instance.forbid(pair), lambda: instance.forbid([pair]),
                lambda: instance.forbid_tuples([1], [[one]]), lambda: instance.not_all_equal(pair),
                lambda: instance.at_most(one, [1, 2]), lambda: lllcount.count(instance, assume=pair),
                lambda: lllcount.Circuit().add_event(one), lambda: lllcount.Circuit().constant(one)]):
            with self.subTest(number):
                self.assertRaisesRegex(lllcount.InvalidArgument, "is masked", action)
        self.assertEqual((instance.constraint_count, instance.weighted), (0, False))

    def test_objects_like_pysats(self):
        formula = types.SimpleNamespace(clauses=CLAUSES, nv=7, atmosts=[[[1, -4, 6], 1]])
        self.assertEqual(lllcount.count(formula).count,
                         solutions(7, CLAUSES, lambda values: values[0] + 1 - values[3] + values[5] <= 1))
        self.assert_same(types.SimpleNamespace(clauses=CLAUSES),
                         type("Lazy", (), {"clauses": [], "__iter__": lambda self: iter(CLAUSES)})())
        self.assertRaisesRegex(ValueError, "MaxSAT", lllcount.Instance, types.SimpleNamespace(hard=[], soft=[]))

    def test_unused_variables_count(self):
        self.assertEqual(lllcount.count(lllcount.Instance(CLAUSES, variables=8)).count, solutions(8, CLAUSES))
        self.assertRaisesRegex(ValueError, "clause 2: the literal -5", lllcount.Instance, CLAUSES, variables=4)

    def test_bad_clauses_say_where_and_change_nothing(self):
        instance = lllcount.Instance(CLAUSES)
        instance.add_variables(1, 3)
        for clauses, error, message in [
                ([[1], [2, 0]], ValueError, "clause 2: 0 is not"), ([[1], [7]], ValueError, "clause 2: the literal 7"),
                ([[1], [6]], ValueError, "no Boolean"), ([[1], [2**64 + 1]], ValueError, "too large"),
                ([[1], [1.0]], TypeError, "clause 2: expected an integer"), ([[True]], TypeError, "not bool"),
                ([1, 2], TypeError, "a sequence of literals"), ("a.cnf", TypeError, r"read\(\)"),
                (array.array("i", [1, 0, 2]), ValueError, "clause 2: .* end with 0"),
                (types.SimpleNamespace(clauses=[[1]], atmosts=[[[1, 7], 1]]), ValueError, "not 7")]:
            self.assertRaisesRegex(error, message, instance.add_clauses, clauses)
        self.assertEqual(instance.add_clauses([[1], [2]]), range(5, 7))


class InstanceTest(ProgramTest):
    def test_every_kind(self):
        instance = lllcount.Instance()
        a, b, c, d = instance.add_variables(4, domain_size=3)
        x, y = instance.add_variables(2)
        instance.set_weights(b, [1, 2.5, 4])
        numbers = [instance.add_clause([x, -y]), instance.forbid({a: 0, x: 1}),
                   instance.forbid_tuples([a, b], [(0, 1), (2, 2)]), instance.not_all_equal([a, b, c]),
                   instance.at_most(1, [(b, 2), (c, 2), -y]), instance.sum_at_most(4, [a, c, d]),
                   instance.add_oracle([d, b], lambda values: values != (0, 1))]
        self.assertEqual(numbers, [1, 2, 3, 4, 5, 6, 7])
        truth = sum([1, 2.5, 4][b] for a, b, c, d, x, y in itertools.product(*map(range, [3, 3, 3, 3, 2, 2]))
                    if (x or not y) and (a, x) != (0, 1) and (a, b) not in [(0, 1), (2, 2)] and not a == b == c
                    and (b == 2) + (c == 2) + (y == 0) <= 1 and a + c + d <= 4 and (d, b) != (0, 1))
        self.assertAlmostEqual(10 ** lllcount.count(instance).log10_count.estimate, truth)
        instance.counts_failures = True
        self.assertAlmostEqual(10 ** lllcount.count(instance).log10_count.estimate, 27 * 7.5 * 4 - truth)

    def test_errors_number_variables_from_one(self):
        instance = lllcount.Instance()
        instance.add_variables(3, 4)
        for action, message in [(lambda: instance.not_all_equal([0, 1]), "from 1 to 3, not 0"),
                                (lambda: instance.not_all_equal([2, 2]), "variable 2 is repeated"),
                                (lambda: instance.forbid({3: 4}), "domain of variable 3"),
                                (lambda: instance.forbid({3: 2**32}), "a value must be"),
                                (lambda: instance.forbid([-1]), "no Boolean variable"),
                                (lambda: instance.set_weights(1, [1, 1]), "variable 1 has 4 values"),
                                (lambda: instance.sum_at_most(-1, [1]), "the bound")]:
            self.assertRaisesRegex(lllcount.InvalidArgument, message, action)
        self.assertRaises(TypeError, instance.set_weights, 1, dict.fromkeys(range(4), 0.25))
        self.assertEqual(instance.constraint_count, 0)

    def test_copies_are_independent_and_keep_their_oracles(self):
        first = lllcount.Instance(variables=2)
        first.add_oracle([1, 2], lambda values: any(values))
        second = first.copy()
        first.add_clause([-1])
        self.assertEqual(lllcount.count(first).count, 1)
        del first
        gc.collect()
        self.assertEqual(lllcount.count(second).count, 3)

    def test_an_oracle_that_refers_to_its_instance_is_collected(self):
        instance = lllcount.Instance(variables=1)
        instance.add_oracle([1], lambda values, owner=instance: True)
        reference = weakref.ref(instance)
        del instance
        gc.collect()
        self.assertIsNone(reference())

    def test_circuit(self):
        chances = [0.1, 0.2, 0.3, 0.4]
        circuit = lllcount.Circuit()
        a, b, c, d = map(circuit.add_event, chances)
        top = circuit.at_least(2, [a, b, c]) & ~d | (a ^ d) & circuit.constant(True)
        truth = sum(math.prod(chance if value else 1 - chance for chance, value in zip(chances, (a, b, c, d)))
                    for a, b, c, d in itertools.product([0, 1], repeat=4) if a + b + c >= 2 and not d or a != d)
        self.assertAlmostEqual(lllcount.count(circuit.instance(top)).failure_probability.estimate, truth, places=14)
        self.assertRaisesRegex(ValueError, "another circuit", circuit.any_of, [lllcount.Circuit().add_event(0.5)])
        self.assertRaisesRegex(TypeError, "no truth value", lambda: a and b)

    def test_reading(self):
        packed = self.folder / "caf\udce9.gz"
        packed.write_bytes(gzip.compress(b"p edge 3 2\ne 1 2\ne 2 3\n"))
        self.assertEqual(lllcount.count(lllcount.read(packed, colors=3)).count, 12)
        with self.assertRaisesRegex(lllcount.InputError, "^mine:2: ") as caught:
            lllcount.read_text(b"p cnf 1 1\n\xff 0\n", "mine")
        self.assertEqual(caught.exception.line, 2)
        self.assertRaisesRegex(lllcount.InputError, "absent", lllcount.read, self.folder / "absent")
        self.assertRaisesRegex(lllcount.InvalidArgument, "'open-psa', not 'xml'", lllcount.read, packed, format="xml")
        with self.assertWarns(lllcount.InputWarning) as warned:
            instance = lllcount.read_text("p cnf 2 5\n1 2 0\n", ignore_header=True)
        self.assertEqual(warned.filename, __file__)
        self.assertEqual(lllcount.count(instance).warnings, [str(warned.warning)])
