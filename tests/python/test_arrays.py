"""Weights and constraints from arrays, against the same one at a time; draws and marginals as arrays."""

import array
import ctypes
import math
import pickle
import subprocess
import sys
import unittest

import lllcount
from harness import PATIENCE

try:
    import numpy
except ImportError:
    numpy = None

SCOPES = [[1, 2, 3], [4, 2, 5], [6, 5, 1], [3, 6, 4]]
VALUES = [[0, 1, 2], [2, 2, 0], [1, 0, 0], [0, 0, 1]]
LITERALS = [[7, -8], [8, 9], [-9, -7]]


def blank():
    """Variables 1 to 6 have three values, and 7 to 9 have two."""
    instance = lllcount.Instance()
    instance.add_variables(6, 3)
    instance.add_variables(3)
    return instance


def answers(instance):
    marginals = lllcount.marginal(instance, variable="all", method="exact").to_dict()["variables"]
    return instance.constraint_count, lllcount.count(instance, method="exact").log10_count, marginals


def layouts(rows):
    yield rows
    yield (ctypes.c_int * len(rows[0]) * len(rows))(*map(tuple, rows))
    if numpy:
        plain = numpy.array(rows)
        yield from [plain, plain.astype(object), list(plain), numpy.asfortranarray(plain), numpy.ma.array(plain),
                    plain.repeat(2, axis=1)[:, ::2], plain[::-1].copy()[::-1], plain.astype("int8"),
                    plain.astype(">i4"),
                    numpy.frombuffer(b"\0" + plain.tobytes(), plain.dtype, offset=1).reshape(plain.shape)]


class BuildingTest(unittest.TestCase):
    def assert_as_one_at_a_time(self, kind, rows, arguments, **keywords):
        expected = blank()
        for each in arguments:
            getattr(expected, kind)(*each)
        for layout in layouts(rows):
            instance = blank()
            self.assertEqual(instance.add_constraints(kind, layout, **keywords), range(1, len(rows) + 1))
            self.assertEqual(answers(instance), answers(expected))
        self.assertEqual(answers(pickle.loads(pickle.dumps(instance))), answers(expected))

    def test_kinds_on_scopes(self):
        bounds = [3, 2, 2**64 - 1, 4]
        self.assert_as_one_at_a_time("not_all_equal", SCOPES, zip(SCOPES))
        self.assert_as_one_at_a_time("sum_at_most", SCOPES, zip([3] * 4, SCOPES), bound=3)
        self.assert_as_one_at_a_time("sum_at_most", SCOPES, zip(bounds, SCOPES), bound=array.array("Q", bounds))
        self.assert_as_one_at_a_time("forbid_tuples", SCOPES, zip(SCOPES, [VALUES] * 4), tuples=VALUES)
        self.assert_as_one_at_a_time("forbid_tuples", SCOPES, zip(SCOPES, [[]] * 4), tuples=[])

    def test_kinds_on_settings(self):
        self.assert_as_one_at_a_time("forbid", LITERALS, zip(LITERALS))
        self.assert_as_one_at_a_time("at_most", LITERALS, zip([1, 2, 1], LITERALS), bound=[1, 2, 1])
        for values, meant in [(VALUES, VALUES), (2, [[2] * 3] * 4), ([0, 1, 2], [[0, 1, 2]] * 4),
                              ([[0], [1], [2], [0]], [[0] * 3, [1] * 3, [2] * 3, [0] * 3])]:
            settings = [dict(zip(*pair)) for pair in zip(SCOPES, meant)]
            self.assert_as_one_at_a_time("forbid", SCOPES, zip(settings), values=values)
            self.assert_as_one_at_a_time("at_most", SCOPES, zip([1] * 4, settings), values=values, bound=1)

    def test_no_rows(self):
        instance = blank()
        self.assertEqual(instance.add_constraints("at_most", [], bound=[], values=1), range(1, 1))
        instance.set_weights([], [])
        self.assertEqual(answers(pickle.loads(pickle.dumps(instance))), answers(blank()))

    def test_weights(self):
        expected = blank()
        for variable, weights in [*zip([5, 1, 2, 4], VALUES), (7, [0.25, 3]), (8, [0.25, 3])]:
            expected.set_weights(variable, weights)
        reals = [numpy.array(VALUES, kind) for kind in ["f2", "f4", "f8", ">f8"]] if numpy else []
        for layout in [*layouts(VALUES), *reals]:
            instance = blank()
            instance.set_weights([5, 1, 2, 4], layout)
            instance.set_weights(range(7, 9), [0.25, 3])
            self.assertEqual(answers(instance), answers(expected))
        self.assertEqual(answers(pickle.loads(pickle.dumps(instance))), answers(expected))

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_numpy_scalars_and_booleans(self):
        settings = [{7: 1, 8: 0}, {8: 1, 9: 0}]
        self.assert_as_one_at_a_time("at_most", [[7, 8], [8, 9]], zip([1, 1], settings),
                                     values=numpy.array([True, False]), bound=numpy.int16(1))
        instance = blank()
        instance.set_weights(numpy.int64(7), numpy.array([0.5, 1.5]))
        instance.set_weights(numpy.array(8), numpy.array([1, 3]))
        self.assertAlmostEqual(lllcount.count(instance).log10_count.estimate, math.log10(3**6 * 2 * 4 * 2))

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_copies_and_pickles_of_large_arrays_keep_what_was_passed(self):
        pairs = numpy.arange(1, 400_001).reshape(-1, 2)
        instance = lllcount.Instance(pairs)
        earlier = instance.copy()
        instance.add_constraints("forbid", pairs)
        earlier.add_clause([1])
        instance.add_clause([2])
        pairs[:] = 1
        for each, count in [(earlier, 2 * 3**199_999), (instance, 2**199_999)]:
            self.assertTrue(lllcount.count(pickle.loads(pickle.dumps(each)), method="exact").count == count)

    def test_numpy_is_not_imported_for_it(self):
        script = """if True:
            import lllcount, sys
            sys.modules["numpy"] = None
            instance = lllcount.Instance(variables=3)
            instance.add_constraints("not_all_equal", [[1, 2], [2, 3]])
            instance.set_weights(range(1, 4), [1, 1])
            print(lllcount.count(instance).count, len(lllcount.sample(instance, 4)))"""
        done = subprocess.run([sys.executable, "-B", "-c", script], text=True, timeout=PATIENCE, capture_output=True)
        self.assertEqual(done.stdout, "2 4\n", done.stderr)


class RefusalTest(unittest.TestCase):
    def setUp(self):
        self.instance = blank()
        self.instance.forbid_tuples([1, 2], [[0, 1]])

    def assert_refused(self, error, message, method, *arguments, **keywords):
        before = answers(self.instance), pickle.dumps(self.instance)
        self.assertRaisesRegex(error, message, getattr(self.instance, method), *arguments, **keywords)
        self.assertEqual((answers(self.instance), pickle.dumps(self.instance)), before)

    def test_bad_rows(self):
        for message, kind, rows, keywords in [
                ("row 1: a variable must be from 1 to 9, not 10", "not_all_equal", [[1, 2], [3, 10]], {}),
                ("row 1: a variable must be from 1 to 9, not 0", "not_all_equal", [[1, 2], [0, 1]], {}),
                ("row 1: variable 3 is repeated", "forbid_tuples", [[1, 2], [3, 3]], {"tuples": [[0, 0]]}),
                ("row 1: the value 2 .* variable 7,", "forbid", [[1, 2], [3, 7]], {"values": 2}),
                ("row 1: 0 is not a literal", "forbid", [[7, 8], [9, 0]], {}),
                ("row 1: the literal -1 names no Boolean", "at_most", [[7, 8], [9, -1]], {"bound": 1}),
                ("row 2: the bound must be from 0", "sum_at_most", SCOPES, {"bound": array.array("i", [1, 1, -1, 1])}),
                ("`bound` has 3 rows, but needs 4", "sum_at_most", SCOPES, {"bound": [1, 1, 1]}),
                ("`values` has 2 columns, but needs 3", "forbid", SCOPES, {"values": [1, 1]}),
                ("a tuple has 1 values", "forbid_tuples", SCOPES, {"tuples": [[1]]}),
                ("kind must be one of", "clause", SCOPES, {})]:
            for layout in layouts(rows):
                self.assert_refused(lllcount.InvalidArgument, message, "add_constraints", kind, layout, **keywords)

    def test_bad_arguments(self):
        for error, message, rows, keywords in [
                (ValueError, "row 1: each row", [[1, 2], [3]], {}), (ValueError, r"shape \(2,\)", [1, 2], {}),
                (TypeError, "row 1: a variable must be an integer", [[1, 2], [3, 4.0]], {}),
                (TypeError, "takes no `bound`", SCOPES, {"bound": 1}), (TypeError, "not of a str", "12", {})]:
            self.assert_refused(error, message, "add_constraints", "not_all_equal", rows, **keywords)
        self.assert_refused(TypeError, "needs `bound`", "add_constraints", "at_most", LITERALS)

    def test_bad_weights(self):
        for message, variables, weights in [
                ("row 1: the weight nan", [7, 8], [[1, 2], [math.nan, 1]]),
                ("row 1: the weight -1", [7, 8], [[1, 2], [-1, 1]]),
                ("row 1: variable 6 has 3 values", [7, 6, 8], [1, 2]),
                ("row 1: a variable must be from 1 to 9", range(9, 11), [1, 2]),
                ("`weights` has 2 rows, but needs 3", [7, 8, 9], [[1, 2], [3, 4]])]:
            for form in [weights, numpy.array(weights)] if numpy else [weights]:
                self.assert_refused(lllcount.InvalidArgument, message, "set_weights", variables, form)

    @unittest.skipUnless(numpy, "needs NumPy")
    def test_bad_arrays(self):
        rows = numpy.array(SCOPES)
        for error, message, bad in [
                (TypeError, "integers, not float64", rows * 1.0), (TypeError, "integers, not bool", rows > 0),
                (ValueError, r"shape \(1, 4, 3\)", rows[None]), (ValueError, "row 0: .* not 4294967297", rows + 2**32),
                (ValueError, "row 2: a variable is masked", numpy.ma.masked_equal(rows, 6)),
                (ValueError, "row 2: a variable is masked", list(numpy.ma.masked_equal(rows, 6)))]:
            self.assert_refused(error, message, "add_constraints", "not_all_equal", bad)
        self.assert_refused(TypeError, "not complex", "set_weights", [7], numpy.ones((1, 2), complex))
        self.assert_refused(ValueError, "row 1: a weight is masked", "set_weights", [7, 8],
                            numpy.ma.masked_equal([[1.0, 2], [3, 4]], 4))
        self.assert_refused(ValueError, "clause 3: a literal is masked", "add_clauses",
                            numpy.ma.masked_equal(LITERALS, -9))


@unittest.skipUnless(numpy, "needs NumPy")
class AnswerTest(unittest.TestCase):
    def setUp(self):
        self.instance = lllcount.Instance([[1, 2]])
        self.instance.add_variables(1, 300)
        self.instance.add_variables(1, 3)
        self.instance.forbid({1: 1, 4: 0})

    def test_draws(self):
        draws = lllcount.sample(self.instance, 200)
        for table in [draws.to_numpy(), numpy.asarray(draws), pickle.loads(pickle.dumps(draws)).to_numpy()]:
            self.assertEqual((table.tolist(), table.dtype, table.flags.writeable), (draws.samples, "int64", True))
        self.assertEqual(numpy.array(draws, dtype=float).tolist(), draws.samples)
        self.assertEqual(draws.to_numpy("int16").tolist(), draws.samples)
        self.assertRaisesRegex(ValueError, "uint8 cannot hold", draws.to_numpy, "uint8")
        self.assertEqual(lllcount.sample([[1], [-2]], 2).to_numpy(bool).tolist(), [[True, False]] * 2)
        self.assertEqual(lllcount.sample([[1], [-1], [2]], 3).to_numpy().shape, (0, 2))

    def test_marginals(self):
        marginal = lllcount.marginal(self.instance, variable="all")
        older = lllcount.Marginal(marginal.to_dict())
        for field in lllcount.Range._fields:
            rows = [[getattr(value, field) for value in each.values] for each in marginal.variables]
            for each in [marginal, older]:
                self.assertEqual(each.to_numpy(field).tolist(), [row + [0] * (300 - len(row)) for row in rows])
        numpy.testing.assert_allclose(lllcount.marginal(self.instance, variable=4).to_numpy(), [[1 / 7, 3 / 7, 3 / 7]])
        self.assertRaisesRegex(ValueError, "field must be", marginal.to_numpy, "mean")
        self.assertRaisesRegex(TypeError, "of a constraint", lllcount.marginal(self.instance, 1).to_numpy)
