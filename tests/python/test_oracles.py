"""One function that serves many constraints."""

import itertools
import math
import pickle
import unittest

import lllcount


class Rule:
    def __init__(self, step):
        self.step, self.asked = step, []

    def holds(self, values):
        self.asked.append(values)
        return values[0] != values[1] + self.step

    __call__ = holds

    def __eq__(self, other):
        return True


def built(sizes, oracles):
    instance = lllcount.Instance()
    for size in sizes:
        instance.add_variables(1, size)
    for scope, holds in oracles:
        instance.add_oracle(scope, holds)
    return instance


def solutions(sizes, oracles):
    return [values for values in itertools.product(*map(range, sizes))
            if all(holds(tuple(values[variable - 1] for variable in scope)) for scope, holds in oracles)]


class SharingTest(unittest.TestCase):
    def assert_calls(self, sizes, oracles, calls):
        result = lllcount.count(built(sizes, oracles))
        self.assertEqual((result.count, result.work.oracle_calls), (len(solutions(sizes, oracles)), calls))

    def test_one_function_is_asked_once_about_each_tuple(self):
        rule = Rule(1)
        instance = built([3] * 500, [([first, first + 1], rule) for first in range(1, 499)]).copy()
        instance.add_oracle([499, 500], rule)
        lllcount.count(instance)
        self.assertEqual(sorted(rule.asked), list(itertools.product(range(3), repeat=2)))

    def test_a_bound_method_is_one_function(self):
        rule, allowed = Rule(1), {(0, 1), (1, 1), (1, 2), (2, 0)}
        self.assert_calls([3] * 5, [([first, first + 1], rule.holds) for first in range(1, 5)], 9)
        self.assert_calls([3] * 5, [([first, first + 1], allowed.__contains__) for first in range(1, 5)], 9)

    def test_other_functions_are_kept_apart_though_they_compare_equal(self):
        self.assert_calls([3] * 4, [([1, 2], Rule(0)), ([2, 3], Rule(1)), ([3, 4], Rule(2))], 27)
        self.assert_calls([3] * 3, [([1, 2], Rule(0).holds), ([2, 3], Rule(1).holds)], 18)

    def test_other_domain_sizes_are_kept_apart(self):
        rule = Rule(1)
        self.assert_calls([2, 2, 4, 4], [(scope, rule) for scope in [(1, 3), (2, 4), (3, 2), (3, 4)]], 8 + 8 + 16)

    def test_zero_weights_and_assumptions_stay_with_their_variables(self):
        rule = Rule(1)
        oracles = [([first, first + 1], rule) for first in range(1, 6)]
        instance = built([3] * 6, oracles)
        instance.set_weights(1, [1, 0, 1])
        result = lllcount.count(instance, assume={2: 2})
        truth = sum(values[0] != 1 and values[1] == 2 for values in solutions([3] * 6, oracles))
        self.assertAlmostEqual(result.log10_count.estimate, math.log10(truth))
        self.assertEqual(result.work.oracle_calls, 9)

    def test_a_refused_constraint_neither_keeps_nor_drops_its_function(self):
        instance, rule = built([3, 3], []), Rule(1)
        self.assertRaisesRegex(ValueError, "repeated", instance.add_oracle, [1, 1], rule)
        pickle.dumps(instance)
        instance.add_oracle([1, 2], rule)
        self.assertRaisesRegex(ValueError, "repeated", instance.add_oracle, [1, 1], rule)
        self.assertRaises(TypeError, pickle.dumps, instance)
        self.assertEqual(lllcount.count(instance).count, 7)
