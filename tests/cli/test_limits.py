"""Signals, limits, progress and failed output."""

import os
import pty
import signal
import subprocess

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
        path = self.file(runs(6000, 13, unused=2_000_000))
        truth = ln_chance_of_no_run(6000, 13)
        endings = set()
        for mebibytes in [1, 2, 4, 8, 12, 16, 24, 32, 48, 512]:
            with self.subTest(mebibytes):
                done = run(path, "--memory-limit", mebibytes, "--json", "-t", 2)
                result = strict_json(done.stdout)
                self.assertEqual(done.returncode, 0 if result["status"] == "ok" else 3)
                self.assertIn("memory", result.get("reason", "memory"))
                self.assert_brackets(result["ln_probability"], truth)
                endings.add(("read" if result["instance"]["variables"] else "unread", done.returncode))
        self.assertEqual(endings, {("unread", 3), ("read", 3), ("read", 0)})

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
