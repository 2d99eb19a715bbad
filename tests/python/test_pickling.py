"""Instances and circuits survive pickle, and so do the pickles of earlier releases."""

import concurrent.futures
import copy
import gzip
import multiprocessing
import os
import pickle
import struct
import warnings
from unittest import mock

import lllcount
from harness import SMALL_CNF, SMALL_COUNT, ProgramTest

GATES = """<opsa-mef><define-fault-tree name="T">
<define-gate name="top"><or><basic-event name="pump"/><basic-event name="power"/></or></define-gate>
<define-gate name="other"><and><basic-event name="pump"/><basic-event name="power"/></and></define-gate>
</define-fault-tree></opsa-mef>"""
EVENTS = """<opsa-mef><model-data><define-basic-event name="power"><float value="0.1"/></define-basic-event>
<define-basic-event name="pump"><exponential><float value="0.01"/><system-mission-time/></exponential>
</define-basic-event></model-data></opsa-mef>"""


def revived(thing):
    return pickle.loads(pickle.dumps(thing))


def facts(instance):
    fields = lllcount.count(instance).to_dict()
    names = [instance.variable_name(variable + 1) for variable in range(instance.variable_count)]
    return {name: value for name, value in fields.items() if name not in ["seconds", "work"]}, names


def from_state(kind, state):
    made = kind.__new__(kind)
    made.__setstate__(state)
    return made


class Labelled(lllcount.Instance):
    __slots__ = ["slot"]


class Plant(lllcount.Circuit):
    def __init__(self):
        super().__init__()
        self.pump = self.add_event(0.25)


class PicklingTest(ProgramTest):
    def assert_survives(self, instance):
        """Also after further changes, on either side."""
        twin = revived(instance)
        self.assertEqual(facts(twin), facts(instance))
        for changed in [instance, twin]:
            [new] = changed.add_variables(1)
            changed.forbid({1: 0, new: 1})
            self.assertEqual(facts(revived(changed)), facts(instance))

    def test_every_change(self):
        instance = lllcount.Instance([[1, -2], [3]], variables=4)
        a, b, c = instance.add_variables(3, domain_size=3)
        instance.set_weights(b, [1e-300, 0.1, 1 / 3])
        instance.add_clause(iter([2, -4]))
        instance.forbid_tuples([a, b], [(0, 1), (2, 2)])
        instance.not_all_equal([a, b, c])
        instance.at_most(1, [(b, 2), (c, 2), -4])
        instance.sum_at_most(3, [a, c])
        self.assertRaises(ValueError, instance.add_clauses, [[1], [99]])
        self.assertRaises(ValueError, instance.not_all_equal, [a, a])
        self.assertRaises(ValueError, instance.add_oracle, [a, a], any)
        self.assert_survives(instance)
        instance.counts_failures = True
        self.assert_survives(instance)

    def test_copies_go_their_own_ways(self):
        first = lllcount.Instance([[1, 2, 3]])
        second, third = first.copy(), first.copy()
        first.add_clause([1])
        fourth = third.copy()
        second.add_clauses([[1], [2]])
        self.assertEqual([lllcount.count(revived(one)).count for one in [first, second, third, fourth]], [4, 2, 7, 7])

    def test_every_format_with_its_options(self):
        self.enterContext(warnings.catch_warnings(category=lllcount.InputWarning, action="ignore"))
        for text, options in [("c t wmc\np cnf 2 1\nc MUST MULTIPLY BY 7/3\nc p weight 1 0.3 0\n1 2 0\n", {}),
                              ("p cnf 3 5\nc ind 1 0\n1 2 0\n", {"ignore_header": True, "ignore_projection": True}),
                              ("p dnf 3 1\n1 -2 0\n", {}), ("p knf 3 1\nk 2 1 2 3 0\n", {}), ("p ds 2 1\n1 2\n", {}),
                              ("p edge 3 1\ne 1 2\n", {"colors": 3}), ("1 3\n1 2\n", {"format": "hmetis"}),
                              ("p hs 3 1\n1 2\n", {}), ("p csp 2 1\ndomain 3\nsum 2 1 2\n", {})]:
            with self.subTest(text):
                self.assert_survives(lllcount.read_text(text, **options))

    def test_a_model_in_several_files(self):
        paths = [self.file(GATES, "gates.xml"), self.file(EVENTS, "events.xml")]
        tree = lllcount.read(paths, top="top", mission_time=0)
        self.assertAlmostEqual(lllcount.count(tree).failure_probability.estimate, 0.1)
        self.assertRaisesRegex(ValueError, "no file", lllcount.read, [])
        self.assertRaisesRegex(lllcount.InputError, "absent", lllcount.read, [*paths, self.folder / "absent"])
        for path in paths:
            path.unlink()
        self.assertEqual(revived(tree).top_event, tree.top_event)
        self.assert_survives(tree)

    def test_a_small_file_may_change_and_a_pipe_may_end(self):
        path = self.folder / "packed"
        path.write_bytes(gzip.compress(SMALL_CNF.encode()))
        source, sink = os.pipe()
        self.addCleanup(os.close, source)
        self.assertRaises(lllcount.Interrupted, lllcount.read, f"/dev/fd/{source}", time_limit=0)
        os.write(sink, SMALL_CNF.encode())
        os.close(sink)
        instances = [lllcount.read(path), lllcount.read(f"/dev/fd/{source}")]
        path.write_text("gone")
        self.assertEqual([lllcount.count(revived(instance)).count for instance in instances], [SMALL_COUNT] * 2)

    @mock.patch("lllcount._sources.LARGEST_KEPT", 0)
    def test_a_large_file_may_be_deleted_but_not_changed(self):
        descriptors = len(os.listdir("/dev/fd"))
        deleted = lllcount.read(path := self.file(SMALL_CNF))
        path.unlink()
        changed = lllcount.read(self.file(SMALL_CNF))
        self.file("p cnf 1 0\n")
        self.assert_survives(deleted)
        self.assertRaisesRegex(lllcount.InputError, "instance.cnf: the file has changed", pickle.dumps, changed)
        del deleted, changed
        self.assertLessEqual(len(os.listdir("/dev/fd")), descriptors)

    def test_circuits(self):
        circuit = lllcount.Circuit()
        a, b, c = circuit.add_event(0.1), circuit.add_event(0.2), circuit.add_event(1, 1e-30)
        top = circuit.at_least(2, [a, b, ~c]) | (a ^ b) & circuit.constant(True)
        instance = circuit.instance(~top)
        circuit.add_event(0.5)
        self.assert_survives(instance)
        twin, twin_top = revived((circuit, top))
        self.assertEqual(facts(revived(twin.instance(twin_top & twin.add_event(0.3)))),
                         facts(circuit.instance(top & circuit.add_event(0.3))))

    def test_a_subclass_keeps_its_attributes(self):
        instance = Labelled([[1, 2]])
        instance.labels, instance.slot = ["a", "b"], 7
        for clone in [revived, copy.copy, copy.deepcopy]:
            twin = clone(instance)
            self.assertEqual((type(twin), twin.labels, twin.slot), (Labelled, ["a", "b"], 7))
            self.assertEqual(twin.labels is instance.labels, clone is copy.copy)
            self.assertEqual(lllcount.count(twin).count, 3)
        plant = revived(Plant())
        self.assertAlmostEqual(lllcount.count(plant.instance(plant.pump)).failure_probability.estimate, 0.25)

    def test_an_oracle_is_refused(self):
        instance = lllcount.Instance(variables=1)
        instance.add_oracle([1], any)
        self.assertRaisesRegex(TypeError, "with an oracle", pickle.dumps, instance.copy())

    def test_another_process_counts(self):
        with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            self.assertEqual(pool.submit(lllcount.count, lllcount.read_text(SMALL_CNF)).result().count, SMALL_COUNT)

    def test_format_1_stays_readable(self):
        def count(files, steps, size, version=1):
            state = {"recipe": (version, files, steps), "size": size, "origin": (None, (), 0.0)}
            return lllcount.count(from_state(lllcount.Instance, state))

        steps = (b'["read","auto",null,null,null,false,false]\n["clauses",12]\n' + struct.pack("<3i", -1, 3, 0)
                 + b'["add_variables",2,3]\n["set_weights",3,[1.0,1.0,1.0]]\n["forbid",[[3,0],[4,1]]]\n'
                 b'["forbid_tuples",[3,4],[[1,0]]]\n["not_all_equal",[3,4]]\n["at_most",1,[[3,0],[4,2]]]\n'
                 b'["sum_at_most",2,[3,4]]\n["set_counts_failures",false]\n')
        self.assertEqual(count([b"p cnf 2 1\n1 2 0\n"], steps, (5, 7)).count, 4)
        steps = (b'["event",0.5,0.5]\n["event",0.25,0.75]\n["constant",true]\n["all_of",[0,3,4]]\n["any_of",[6,2]]\n'
                 b'["at_least",1,[8]]\n["odd",[10,4]]\n["instance",13]\n')
        self.assertAlmostEqual(count([], steps, (2, 1)).failure_probability.estimate, 0.625)
        self.assertRaisesRegex(pickle.UnpicklingError, "later release", count, [], b"", (0, 0), version=2)

    def test_a_marginal_with_its_list_among_its_fields_stays_readable(self):
        answer = lllcount.marginal([[1, 2]], variable=2)
        old = lllcount.Marginal.__new__(lllcount.Marginal)
        old.__dict__.update(_fields=answer.to_dict())
        old = revived(old)
        self.assertEqual((repr(old), old.to_dict()), (repr(answer), answer.to_dict()))
        self.assertEqual(old.variables[0].values, answer.variables[0].values)
