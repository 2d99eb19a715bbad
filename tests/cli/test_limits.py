"""Signals, limits, progress and failed output."""

import contextlib
import math
import os
import pty
import resource
import signal
import subprocess
import sys
import time

from harness import ENDLESS, PATIENCE, PROGRAM, SMALL_CNF, ProgramTest, ln_chance_of_no_run, run, runs, strict_json

RUNS = runs(2000, 11)


class StopTest(ProgramTest):
    def assert_valid_but_unfinished(self, result, cause):
        self.assertIn(result["status"], ["partial", "unknown"])
        self.assertIn(cause, result["reason"])
        self.assert_brackets(result["ln_probability"], ln_chance_of_no_run(2000, 11))

    def test_time_limit(self):
        for seconds in [0, 0.3]:
            result = self.result("-", *ENDLESS, "--time-limit", seconds, text=RUNS, code=3)
            self.assert_valid_but_unfinished(result, "time limit")

    def test_signals(self):
        processes = {number: self.start([PROGRAM, self.file(RUNS, number.name), *ENDLESS, "--json", "--progress"])
                     for number in [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1]}
        for number, process in processes.items():
            self.await_counting(process)
            process.send_signal(number)
        for process in processes.values():
            self.assertEqual(process.wait(PATIENCE), 3)
            self.assert_valid_but_unfinished(strict_json(process.stdout.read()), "stopped")

    def test_time_limit_covers_a_silent_pipe(self):
        for command in [["count"], ["inspect"], ["marginal", "--constraint", 1]]:
            process = self.start([PROGRAM, *command, "-", "--time-limit", 0.05, "--json"], stdin=subprocess.PIPE)
            self.assertEqual(process.wait(PATIENCE), 3)
            result = strict_json(process.stdout.read())
            self.assertEqual(result["status"], "unknown")
            self.assertRegex(result["reason"], "time limit.*reading")

    def test_progress_ticks_on_and_a_signal_is_heard_while_a_pipe_has_no_writer(self):
        os.mkfifo(self.folder / "pipe")
        process = self.start([PROGRAM, self.folder / "pipe", "--progress"])
        first, second = process.stderr.readline(), process.stderr.readline()
        self.assertIn("reading", second)
        self.assertNotEqual(first, second)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 3)
        self.assertEqual(process.stdout.read().splitlines()[-1], "s UNKNOWN")

    def test_every_memory_limit_ends_with_a_valid_result(self):
        path = self.file(runs(6000, 13, fixed=800_000))
        truth = ln_chance_of_no_run(6000, 13, fixed=800_000)
        endings = set()
        for mebibytes in [1, 2, 4, 8, 16, 32, 48, 56, 64, 512]:
            with self.subTest(mebibytes):
                done = run(path, "--memory-limit", mebibytes, "--json", "-t", 2)
                result = strict_json(done.stdout)
                self.assertEqual(done.returncode, 0 if result["status"] == "ok" else 3)
                self.assertIn("memory", result.get("reason", "memory"))
                self.assert_brackets(result["ln_probability"], truth)
                endings.add(("read" if result["instance"]["variables"] else "unread", done.returncode))
        self.assertEqual(endings, {("unread", 3), ("read", 3), ("read", 0)})

    def test_a_large_file_gives_the_same_bits_with_and_without_a_memory_limit(self):
        path = self.file(runs(40_000, 13))
        free, limited = (strict_json(run(path, "--json", *more).stdout) for more in ([], ["--memory-limit", 2000]))
        self.assertEqual(free["ln_probability"], limited["ln_probability"])
        self.assertLessEqual(free["ln_probability"]["lower"], ln_chance_of_no_run(40_000, 13))
        self.assertGreaterEqual(free["ln_probability"]["upper"], ln_chance_of_no_run(40_000, 13))

    def test_unused_variables_take_next_to_no_memory(self):
        text = "p cnf 250000000 3\n7 250000000 0\n-7 100000000 0\n5 0\n"
        result = self.result("-", "--memory-limit", 8, text=text)
        self.assertAlmostEqual(result["ln_probability"]["estimate"], math.log(1 / 4))
        self.assert_brackets(result["log10_count"], (250_000_000 - 2) * math.log10(2))
        self.output("inspect", "-", "--memory-limit", 8, text=text)
        weights = "c p weight 200000000 5 0\nc p weight -200000000 15 0\n"
        result = self.result("-", "--memory-limit", 16, text=text + weights)
        self.assert_brackets(result["log10_count"], (250_000_000 - 2) * math.log10(2) + 1)
        result = self.result("marginal", "-", "--constraint", 1, "--memory-limit", 8, text=text)
        self.assert_brackets(result["probability"], 1 / 3)

    def test_a_terminal_gets_a_bar_unless_quiet(self):
        for quiet in [[], ["--quiet"]]:
            screen, terminal = pty.openpty()
            self.addCleanup(os.close, screen)
            self.addCleanup(os.close, terminal)
            run("-", *ENDLESS, "--time-limit", 1, *quiet, text=RUNS, stderr=terminal)
            os.write(terminal, b"end")
            shown = b""
            while not shown.endswith(b"end"):
                shown += os.read(screen, 65536)
            self.assertRegex(shown, b"^end$" if quiet else rb"^\[[#.]+\] +\d+% .*\r\x1b\[Kend$")


class SystemLimitTest(ProgramTest):
    # Windows of 20 variables with at least 8 true. The long clause adds 100,000 bits to every partial count.
    LONG_NUMBERS = "\n".join(["p knf 100040 22", f"1 {' '.join(map(str, range(41, 100041)))} 0",
                              *(f"k 8 {' '.join(map(str, range(first, first + 20)))} 0" for first in range(1, 22)), ""])

    def setUp(self):
        super().setUp()
        if self.limited({resource.RLIMIT_AS: 1024}, "--version").returncode != 0:
            self.skipTest("a sanitizer needs terabytes of addresses")

    @staticmethod
    def limited(mebibytes, *arguments, text=""):
        def impose():
            for kind, size in mebibytes.items():
                resource.setrlimit(kind, (size << 20, size << 20))

        return run(*arguments, text=text, preexec_fn=impose)

    def test_many_threads_and_few_addresses(self):
        endings = set()
        for mebibytes in [*range(24, 72, 3), 128, 400]:
            with self.subTest(mebibytes):
                done = self.limited({resource.RLIMIT_AS: mebibytes}, "-", "-m", "randomized", "-t", 64, "--json",
                                    text=RUNS)
                endings.add(done.returncode)
                if done.returncode in [0, 3]:
                    self.assert_brackets(strict_json(done.stdout)["ln_probability"], ln_chance_of_no_run(2000, 11))
                else:
                    self.assertIn(done.returncode, [1, 127], done.stderr)
                    self.assertRegex(done.stderr, "cannot start a thread|out of memory|loading shared libraries")
        self.assertIn(0, endings)

    def test_no_thread_can_start(self):
        done = self.limited({resource.RLIMIT_AS: 512, resource.RLIMIT_STACK: 1024}, "-", text=SMALL_CNF)
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot start a thread", done.stderr)

    def test_long_numbers_meet_the_limit_on_addresses(self):
        for text in [self.LONG_NUMBERS, "p cnf 16000000 1\n1 2 0\n"]:
            for mebibytes in [48, 56, 100]:
                with self.subTest(mebibytes):
                    done = self.limited({resource.RLIMIT_AS: mebibytes}, "-", "-m", "exact", "--json", text=text)
                    self.assertIn(done.returncode, [0, 3], done.stderr)
                    self.assertIn("memory", strict_json(done.stdout).get("reason", "memory"))

    def test_the_memory_limit_covers_long_numbers(self):
        # A child's peak memory includes that of its parent, so a small one stands in between.
        measure = ("import resource, subprocess, sys;"
                   "print(subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL),"
                   "resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)")
        command = [PROGRAM, self.file(self.LONG_NUMBERS), "-m", "exact", "--memory-limit", 24, "-t", 1]
        output, _ = self.start([sys.executable, "-c", measure, *command]).communicate(timeout=PATIENCE)
        code, mebibytes = map(int, output.split())
        self.assertIn(code, [0, 3])
        self.assertLess(mebibytes, 48)


class UnreadPipeTest(ProgramTest):
    def full_pipe(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.set_blocking(writer, False)
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(writer, bytes(4096))
        os.set_blocking(writer, True)
        return writer

    def test_a_signal_ends_every_blocked_write(self):
        small, warned = self.file(SMALL_CNF), self.file("p cnf 2 1\nw 1 0.5\n1 2 0\n", "warned.cnf")
        cases = [("stdout", [small]), ("stdout", ["inspect", small]), ("stdout", ["--help"]),
                 ("stdout", ["generate", "runs", 20, 5, 0.5]), ("stderr", [warned]), ("stderr", ["--no-such-option"]),
                 ("stderr", [self.folder / "missing"])]
        processes = [(self.start([PROGRAM, *arguments], **{stream: self.full_pipe()}), number)
                     for stream, arguments in cases for number in [signal.SIGINT, signal.SIGTERM]]
        time.sleep(1)  # A signal that comes sooner must end the program as well.
        for process, number in processes:
            process.send_signal(number)
        for process, number in processes:
            self.assertIn(process.wait(PATIENCE), [1, -number], process.args)

    def test_unread_progress_does_not_hold_up_the_result(self):
        done = run("-", *ENDLESS, "--progress", "--time-limit", 0.5, "--json", text=RUNS, stderr=self.full_pipe())
        self.assertEqual(done.returncode, 3)
        self.assert_brackets(strict_json(done.stdout)["ln_probability"], ln_chance_of_no_run(2000, 11))


class LostOutputTest(ProgramTest):
    COMMANDS = [["-"], ["-", "--json"], ["inspect", "-"], ["--help"], ["generate", "runs", 20, 5, 0.5],
                ["generate", "runs", 100000, 13, 0.5]]

    def assert_every_command_fails(self, output, cause):
        for command in self.COMMANDS:
            with self.subTest(command):
                done = run(*command, text=SMALL_CNF, stdout=output)
                self.assertEqual(done.returncode, 1)
                self.assertIn(f"cannot write the output: {cause}", done.stderr)

    def test_full_disk(self):
        with open("/dev/full", "w") as full:
            self.assert_every_command_fails(full, "No space left")

    def test_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assert_every_command_fails(writer, "Broken pipe")
