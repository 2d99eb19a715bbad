"""Answers agree with the program's and with independent ones, and are pleasant to handle."""

import collections
import doctest
import math
import pickle
import typing
from pathlib import Path

import lllcount
from harness import ProgramTest, ln_chance_of_no_run, runs

TREE = """<opsa-mef><define-fault-tree name="T">
<define-gate name="top"><or><gate name="both"/><basic-event name="power"/></or></define-gate>
<define-gate name="both"><and><basic-event name="pump"/><basic-event name="spare"/></and></define-gate>
<define-basic-event name="pump"><exponential><float value="0.01"/><system-mission-time/></exponential>
</define-basic-event>
<define-basic-event name="spare"><float value="0.2"/></define-basic-event>
<define-basic-event name="power"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def load_tests(loader, tests, pattern):
    page = Path(__file__).resolve().parents[2] / "docs" / "guide" / "python.md"
    tests.addTest(doctest.DocFileSuite(str(page), module_relative=False, optionflags=doctest.ELLIPSIS))
    tests.addTest(doctest.DocTestSuite(lllcount))
    return tests


def steady(fields):
    return {name: value for name, value in fields.items() if name not in ["seconds", "work"]}


class AnswerTest(ProgramTest):
    def assert_annotated(self, record):
        """Each field of the JSON is an attribute that type checkers know."""
        for name in record.to_dict():
            self.assertTrue(name in typing.get_type_hints(type(record)) or hasattr(type(record), name), name)
            value = getattr(record, name)
            for inner in value if isinstance(value, list) else [value]:
                if hasattr(inner, "to_dict"):
                    self.assert_annotated(inner)

    def test_to_dict_is_the_programs_json(self):
        chain, tree = self.file(runs(300, 9)), self.file(TREE, "tree.xml")
        dense = self.file("p cnf 2 3\n1 2 0\n-1 2 0\n1 -2 0\n", "dense.cnf")
        clauses, events = lllcount.read(chain), lllcount.read(tree, mission_time=24, top="top")
        for answer, path, arguments in [
                (lllcount.count(clauses, epsilon=0.05, delta=0.01, seed=2**64 - 1, method="randomized", threads=1),
                 chain, f"count -e 0.05 -d 0.01 -s {2**64 - 1} -m randomized -t 1"),
                (lllcount.count(clauses, quantity="failure", assume=[3, -7]),
                 chain, "count --quantity failure --assume 3,-7"),
                (lllcount.count(events, assume={"pump": 0}), tree, "count --mission-time 24 --assume pump=0"),
                (lllcount.marginal(clauses, 17), chain, "marginal --constraint 17"),
                (lllcount.marginal(clauses, variable=5), chain, "marginal --variable 5"),
                (lllcount.marginal(events, variable="all"), tree, "marginal --mission-time 24 --variable all"),
                (lllcount.sample(events, 9, seed=3), tree, "sample --mission-time 24 -n 9 -s 3"),
                (lllcount.inspect(lllcount.read(dense)), dense, "inspect")]:
            with self.subTest(arguments):
                self.assertEqual(steady(answer.to_dict()), steady(self.result(*arguments.split(), path)))
                self.assert_annotated(answer)
                self.assertEqual(repr(pickle.loads(pickle.dumps(answer))), repr(answer))
                self.assertLess(len(repr(answer)), 250)

    def test_bounds_hold(self):
        result = lllcount.count(lllcount.read_text(runs(2000, 9)), epsilon=0.01, method="deterministic")
        self.assertEqual((result.status, result.guarantee, result.reason), ("ok", "certified", None))
        self.assert_brackets(result.ln_probability._asdict(), ln_chance_of_no_run(2000, 9))
        self.assertRaises(AttributeError, lambda: result.probability)

    def test_an_exact_count_may_be_longer_than_python_parses(self):
        result = lllcount.count(lllcount.Instance([[1, 2], [2, 3]], variables=20003))
        self.assertTrue(result.count == 5 << 20000)
        self.assertIn("(6,022 digits)", repr(result))

    def test_infinities_are_numbers(self):
        result = lllcount.count([[1], [-1]])
        self.assertEqual((result.count, result.log10_count.upper, result.file), (0, -math.inf, None))
        self.assertEqual(result.to_dict()["log10_count"]["upper"], "-inf")
        self.assertIn("count=0", repr(result))

    def test_marginal_of_a_named_variable(self):
        [pump] = lllcount.marginal(lllcount.read_text(TREE, mission_time=24), variable="pump").variables
        fails = -math.expm1(-0.24)
        self.assertAlmostEqual(pump.values[1].estimate, fails * (1 - 0.8 * 0.9) / (1 - (1 - fails * 0.2) * 0.9))

    def test_the_marginals_of_many_variables_are_unpacked_only_when_read(self):
        instance = lllcount.Instance([[1, 2]], variables=50000)
        instance.add_variables(1, 4)
        answer = lllcount.marginal(instance, variable="all")
        self.assertIn("<50,001 of them>", repr(answer))
        self.assertEqual(answer._fields["variables"], [])
        first, *_, last = answer.variables
        self.assertEqual((first.variable, first.name, last.variable, len(last.values)), (1, None, 50001, 4))
        self.assertAlmostEqual(first.values[1].estimate, 2 / 3)
        self.assertAlmostEqual(last.values[3].upper, 1 / 4)
        self.assertFalse(hasattr(lllcount.marginal(instance, 1), "variables"))

    def test_draws_are_uniform_solutions(self):
        draws = lllcount.sample([[1, 2], [2, 3]], 2000)
        seen = collections.Counter(draws)
        self.assertEqual(set(seen), {(0, 1, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 1, 1)})
        self.assertLess(max(abs(times - 400) for times in seen.values()), 80)
        self.assertEqual(draws[-2:], [draws[1998], draws[-1]])
        nothing = lllcount.sample([[1], [-1]], 3)
        self.assertEqual((nothing.status, list(nothing)), ("no_solution", []))

    def test_bad_options(self):
        for options, error, message in [
                ({"epsilon": 2}, ValueError, "epsilon must be above 0"), ({"epsilon": "0.1"}, TypeError, "epsilon"),
                ({"seed": -1}, ValueError, "seed"), ({"threads": 1.5}, TypeError, "threads"),
                ({"method": "fast"}, ValueError, "'annealing', .* not 'fast'"), ({"assume": [0]}, ValueError, "not 0"),
                ({"assume": {2: 2}}, ValueError, "variable 2"), ({"assume": {"x": 1}}, ValueError, "name 'x'"),
                ({"time_limit": math.nan}, ValueError, "time limit"), ({"on_progress": 1}, TypeError, "callable")]:
            self.assertRaisesRegex(error, message, lllcount.count, [[1, 2]], **options)
        self.assertRaisesRegex(ValueError, "from 1 to 1, not 0", lllcount.marginal, [[1, 2]], 0)
        self.assertRaisesRegex(ValueError, "either", lllcount.marginal, [[1, 2]])
