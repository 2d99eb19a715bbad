"""The command line: help, and every way of getting it wrong."""

import re
from pathlib import Path

from harness import SMALL_CNF, SMALL_COUNT, ProgramTest, run, strict_json

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = ["count", "inspect", "marginal", "sample", "generate"]

# Each wrong command line, and what its message must mention.
WRONG = [
    ("", "FILE"),
    ("count", "FILE"),
    ("cuont -", "'cuont' is not a command"),
    ("count - extra", "'extra'"),
    ("- -", "only once"),
    ("- --epsilon 0,5", "no comma"),
    ("- --assume --json", "--assume"),
    ("- --frobnicate", "--frobnicate"),
    ("- --eps 0.1", "--eps"),
    ("- --epsilon", "--epsilon"),
    ("- --json=yes", "--json"),
    *((f"- --epsilon {value}", f"'{value}'") for value in ["0", "1", "-0.1", "nan", "inf", "0.1x", "0,1", "1e-999"]),
    ("- -d 1.5", "--delta"),
    *((f"- --seed {value}", f"'{value}'") for value in ["-1", "1.5", "0x10", str(2**64)]),
    *((f"- --threads {value}", f"'{value}'") for value in ["0", "-2", "4097"]),
    *((f"- --time-limit {value}", f"'{value}'") for value in ["-1", "nan", "5s"]),
    ("- --memory-limit 0", "--memory-limit"),
    (f"- --cache-size {2**44}", "--cache-size"),
    ("- --method random", "randomized"),
    ("- --format dimacs", "cnf"),
    ("- --quantity both", "failure"),
    ("- --samples 10", "paper-randomized"),
    ("- --budget 10 -m exact", "paper-deterministic"),
    ("- --constraint 1", "not an option of count"),
    ("inspect - --epsilon 0.1", "not an option of inspect"),
    ("marginal -", "--constraint"),
    ("marginal - --constraint 0", "from 1"),
    ("marginal - --constraint 3", "has 2"),
    ("marginal - --constraint 1 --variable 1", "not both"),
    ("marginal - --variable 5", "no variable 5; the file has 4"),
    ("marginal - --variable pump", "'pump' is not a number"),
    ("marginal - --variable ALL", "letter case matters, so write 'all'"),
    ("- --assume 1=True", "letter case matters, so write 'true'"),
    ("sample - -n -1", "'-1'"),
    ("sample - --epsilon 0.1", "not an option of sample"),
    ("- --assume 0", "no variable 0"),
    ("- --assume 1,-5", "--assume -5: there is no variable 5"),
    (f"- --assume {2**64 + 1}", "no variable"),
    ("- --assume 1,,2", "no empty entry"),
    ("- --assume 1=2", "no value '2'; its values are 0 to 1"),
    ("- --assume 1=", "no value ''"),
    ("- --assume =1", "names no variable"),
    ("- --assume -1=1", "not both"),
    ("inspect - --assume x", "'x' is not a number"),
    ("sample - --json --assume 9", "no variable 9"),
    ("generate", "FAMILY"),
    ("generate nonesuch 1", "nonesuch"),
    ("generate runs 10", "runs"),
    ("generate runs 10 3 0.5 --json", "not an option of generate"),
]


class UsageTest(ProgramTest):
    def test_wrong_usage_is_named_and_prints_no_result(self):
        for line, mention in WRONG:
            with self.subTest(line):
                done = run(*line.split(), text=SMALL_CNF)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(mention, done.stderr)

    def test_spellings_of_one_command_agree(self):
        path = self.file(SMALL_CNF, "inspect")
        for arguments in [[path], ["count", path], ["-e0.2", "count", "-"], ["--epsilon=0.2", "-t", "all", path]]:
            with self.subTest(arguments):
                self.assertEqual(self.result(*arguments, text=SMALL_CNF)["count"], str(SMALL_COUNT))

    def test_verbose_tells_the_decisions_and_changes_no_result(self):
        path = self.file(self.output("generate", "regular", 300, 3, 2, 0.5, 1))
        loud, quiet = (run(path, "--json", "-e", 0.01, *more) for more in (["--verbose"], []))
        self.assertEqual(quiet.stderr, "")
        self.assertRegex(loud.stderr, r"\[ *[\d.]+ s\] simplified: ")
        self.assertRegex(loud.stderr, r"(decay|counting) took \S+ s of work; ln P is in \[-\d")
        self.assertEqual(*(strict_json(done.stdout)["ln_probability"] for done in (loud, quiet)))

    def test_version(self):
        self.assertRegex(self.output("--version"), r"^lllcount \d+\.\d+\.\d+\n$")

    def test_help_shows_the_options_of_its_command(self):
        for command in COMMANDS:
            self.assertIn(f"lllcount {command}", self.output("--help").replace("[count]", "count"))
        self.assertIn("--constraint", self.output("marginal", "--help"))
        self.assertNotIn("--epsilon", self.output("inspect", "-h"))
        self.assertIn("lattice", self.output("generate", "--help"))

    def test_manuals_name_every_option(self):
        helps = "".join(self.output(command, "--help") for command in COMMANDS)
        options = set(re.findall(r"--[a-z-]+", helps))
        self.assertIn("--time-limit", options)
        for manual in ["docs/guide/cli.md", "apps/lllcount.1.in"]:
            named = set(re.findall(r"--[a-z-]+", (ROOT / manual).read_text().replace("\\-", "-")))
            self.assertEqual(options - named, set(), manual)
