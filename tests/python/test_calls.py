"""Threads, signals and callbacks. A failure here often shows as a count that does not end."""

import concurrent.futures
import itertools
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from unittest import mock

import lllcount
from harness import PATIENCE, ProgramTest, runs

ENDLESS = {"method": "randomized", "epsilon": 1e-6}


class Refusal(Exception):
    pass


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "lllcount"]


class CallTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.instance = lllcount.read_text(runs(2000, 10))
        # A process that was started in the background inherits an ignored SIGINT.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))

    def tearDown(self):
        for worker in workers():
            worker.join(PATIENCE)
        self.assertEqual(workers(), [])

    def test_decisions_reach_the_logger(self):
        with self.assertLogs("lllcount", "DEBUG") as heard:
            lllcount.count(self.instance, epsilon=1e-3)
        self.assertTrue(any("ln P is in" in line for line in heard.output), heard.output)

    def interrupt(self, action):
        def press_control_c():
            # Each turn needs the GIL, which the call must therefore have released.
            for _ in range(5):
                while not workers():
                    time.sleep(0.001)
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press_control_c).start()
        self.assertRaises(KeyboardInterrupt, action)

    def test_control_c_ends_a_count(self):
        self.interrupt(lambda: lllcount.count(self.instance, **ENDLESS))

    def test_control_c_leaves_a_silent_pipe(self):
        source, sink = os.pipe()
        self.addCleanup(os.close, source)
        self.interrupt(lambda: lllcount.read(f"/dev/fd/{source}"))
        os.close(sink)

    def test_control_c_spares_further_calls_of_an_oracle(self):
        calls = itertools.count()

        def holds(values):
            next(calls)
            while not lllcount._calls._stopped:
                time.sleep(0.001)
            return True

        self.instance.add_oracle(range(1, 11), holds)
        self.interrupt(lambda: lllcount.count(self.instance, threads=1))
        self.assertLessEqual(next(calls), 1)

    def test_python_can_exit_during_a_count(self):
        script = f"""if True:
            import lllcount, sys, threading
            began = threading.Event()
            options = dict({ENDLESS}, on_progress=lambda progress: "sampling" in progress.stage and began.set())
            threading.Thread(target=lllcount.count, args=[lllcount.read("-")], kwargs=options, daemon=True).start()
            began.wait()"""
        done = subprocess.run([sys.executable, "-B", "-c", script], input=runs(2000, 10), text=True, timeout=PATIENCE,
                              capture_output=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_progress_comes_to_the_callers_thread_and_may_raise(self):
        refusal = Refusal()

        def on_progress(progress):
            self.assertIs(threading.current_thread(), threading.main_thread())
            self.assertTrue(0 <= progress.fraction <= 1)
            if "sampling" in progress.stage:
                raise refusal

        with self.assertRaises(Refusal) as caught:
            lllcount.count(self.instance, on_progress=on_progress, **ENDLESS)
        self.assertIs(caught.exception, refusal)

    def test_an_oracles_exception_arrives_intact(self):
        for raised in [Refusal("mine"), MemoryError(), StopIteration(), lllcount.Interrupted("mine")]:
            def faulty(values):
                raise raised

            instance = self.instance.copy()
            instance.add_oracle([1, 2], faulty)
            try:
                lllcount.count(instance)
                self.fail("nothing was raised")
            except type(raised) as caught:
                self.assertIs(caught, raised)
                self.assertEqual(traceback.extract_tb(caught.__traceback__)[-1].name, "faulty")

    def test_an_oracle_must_answer(self):
        self.instance.add_oracle([1], lambda values: None)
        self.assertRaisesRegex(TypeError, "returned None", lllcount.count, self.instance)

    def test_a_large_oracle_is_sampled(self):
        instance = lllcount.Instance([[1, 2]], variables=30)
        instance.add_oracle(range(1, 31), lambda values: any(values[1:3]), violation_bound=0.25)
        result = lllcount.count(instance, epsilon=0.02, delta=1e-6, method="plain")
        self.assertEqual(result.status, "ok")
        self.assert_brackets(result.failure_probability._asdict(), 3 / 8)

    def test_a_count_does_not_see_later_changes(self):
        instance = lllcount.Instance([[1, 2], [2, 3]])
        instance.add_oracle([1], lambda values: instance.add_clauses([[]] * 1000))
        self.assertEqual(lllcount.count(instance).count, 5)
        self.assertEqual(instance.constraint_count, 2003)

    def test_counts_in_several_threads(self):
        def bounds(seed):
            return lllcount.count(self.instance, method="randomized", seed=seed).ln_probability

        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(bounds, range(8))), list(map(bounds, range(8))))

    def test_the_time_limit_includes_converting_the_arguments(self):
        def assumptions():
            clock.return_value += 2000
            yield 1

        with mock.patch("time.perf_counter", return_value=0) as clock:
            self.assertRaises(lllcount.Interrupted, lllcount.inspect, self.instance, assume=assumptions(),
                              time_limit=1000)

    def test_plain_assumptions_are_not_converted_one_by_one(self):
        with mock.patch.object(lllcount.Instance, "_setting", side_effect=AssertionError):
            for assume in [[1, -3], {1: 1, 3: 0}, [(1, 1), -3]]:
                result = lllcount.count([[1, 2, 3]], assume=assume)
                self.assertEqual((result.count, [(one.variable, one.value) for one in result.assumptions]),
                                 (2, [(1, 1), (3, 0)]))

    def test_time_limit(self):
        result = lllcount.count(self.instance, time_limit=0, **ENDLESS)
        self.assertIn("time limit", result.reason)
        self.assertIn("time limit", repr(result))
        self.assertRaises(lllcount.Interrupted, lllcount.inspect, self.instance, time_limit=0)
