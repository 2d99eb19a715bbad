"""What the commands print."""

import gzip
import math
import re
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext

from harness import SMALL_CNF, SMALL_COUNT, ProgramTest, ln_chance_of_no_run, run, runs, strict_json

RUNS = runs(2000, 11)
# Far outside the local lemma.
DENSE = "p cnf 300 1200\n" + "".join(
    f"{i % 300 + 1} {-((i * 7 + i // 300 + 1) % 300 + 1)} {(-1) ** (i // 3) * ((i * i + i // 7) % 300 + 1)} 0\n"
    for i in range(1200))


def competition_lines(output):
    return [line for line in output.splitlines() if not line.startswith("c o ")]


class JsonTest(ProgramTest):
    def test_fields(self):
        result = self.result("-", "-m", "deterministic", "-e", 0.01, "-d", 0.125, "-s", 2**64 - 1, "-t", 3, text=RUNS)
        expected = {"status": "ok", "guarantee": "certified", "method": "deterministic", "epsilon": 0.01,
                    "delta": 0.125, "seed": 2**64 - 1, "threads": 3, "quantity": "solutions", "count": None,
                    "count_is_positive": True}
        self.assertEqual({key: result[key] for key in expected}, expected)
        self.assertNotIn("reason", result)
        self.assertLessEqual(result["epsilon_reached"], 0.01)
        truth = ln_chance_of_no_run(2000, 11)
        self.assert_brackets(result["ln_probability"], truth)
        self.assert_brackets(result["failure_probability"], -math.expm1(truth))
        self.assert_brackets(result["log10_count"], (truth + 2000 * math.log(2)) / math.log(10))
        figures = result["instance"]
        self.assertEqual((figures["variables"], figures["constraints"], figures["max_degree"]), (2000, 1990, 20))
        self.assertAlmostEqual(figures["mass"], 1990 / 2048)
        self.assertLessEqual({"max_violation", "condition", "load"}, figures.keys())
        self.assertLessEqual({"samples", "cache_hits", "cache_misses"}, result["work"].keys())
        self.assertEqual(result["seconds"].keys(), {"read", "analyze", "count"})

    def test_seed_decides_the_result_and_threads_do_not(self):
        def estimate(seed, threads):
            return self.result("-", "-m", "randomized", "-s", seed, "-t", threads, text=RUNS)["ln_probability"]

        self.assertEqual(estimate(1, 1), estimate(1, 7))
        self.assertNotEqual(estimate(1, 1), estimate(1 + 2**32, 1))

    def test_no_solution_is_an_answer(self):
        result = self.result("-", text="p cnf 1 2\n1 0\n-1 0\n")
        self.assertEqual((result["count"], result["count_is_positive"]), ("0", False))
        self.assertEqual(set(result["log10_count"].values()), {"-inf"})

    def test_a_dnf_counts_its_models(self):
        result = self.result("-", text="p dnf 4 2\n1 2 0\n2 3 0\n")
        self.assertEqual((result["count"], result["quantity"]), ("6", "failure"))

    def test_unknown_has_a_reason_and_no_estimate(self):
        result = self.result("-", "-m", "randomized", text=DENSE, code=3)
        self.assertEqual((result["status"], result["guarantee"]), ("unknown", "none"))
        self.assertIn("load", result["reason"])

    def test_any_file_name_stays_text(self):
        result = self.result(self.file(SMALL_CNF, 'a"\\\n\udcff.cnf'))
        self.assertTrue(result["file"].endswith('a"\\\n\ufffd.cnf'))

    def test_marginal_counts_constraints_from_one(self):
        text = "p cnf 4 2\n1 2 0\n2 3 4 0\n"
        for constraint, truth in [(1, 3 / 14), (2, 1 / 12)]:
            result = self.result("marginal", "-", "--constraint", constraint, "-e", 0.01, text=text)
            self.assert_brackets(result["probability"], truth)
            self.assertAlmostEqual(result["probability"]["estimate"], truth, delta=0.01 * truth)

    def test_inspect_names_the_obstacle(self):
        self.assertEqual(self.result("inspect", "-", text=RUNS)["obstacles"], [])
        spoilt = RUNS.replace("p cnf 2000 1990\n", "p cnf 2000 1991\n5 500 0\n")
        result = self.result("inspect", "-", text=spoilt)
        self.assertFalse({entry["method"]: entry["applies"] for entry in result["methods"]}["paper-randomized"])
        self.assertEqual((result["obstacles"][0]["constraint"], result["obstacles"][0]["violation_chance"]), (1, 0.25))
        self.assertRegex(self.output("inspect", "-", text=spoilt), r"\n +1 +0\.25 ")


class TextTest(ProgramTest):
    def test_exact_counts(self):
        lines = competition_lines(self.output("-", text=SMALL_CNF))
        self.assertEqual([lines[0], lines[1], lines[3]], ["s SATISFIABLE", "c s type mc", "c s exact arb int 10"])
        self.assertAlmostEqual(float(lines[2].removeprefix("c s log10-estimate ")), math.log10(SMALL_COUNT))
        self.assertEqual(self.output("-", "--quiet", text="p cnf 1 1\n0\n").splitlines(),
                         ["s UNSATISFIABLE", "c s type mc", "c s log10-estimate -inf", "c s exact arb int 0"])

    def test_weighted_count(self):
        lines = competition_lines(self.output("-", text=SMALL_CNF + "c p weight 2 0.25 0\n"))
        self.assertEqual(lines[1], "c s type wmc")
        self.assertAlmostEqual(float(lines[3].removeprefix("c s exact double prec-sci ")), 0.25 * 8 + 0.75 * 2)

    def test_unknown_gives_no_estimate(self):
        output = self.output("-", "-m", "randomized", text=DENSE, code=3)
        self.assertEqual(competition_lines(output), ["s UNKNOWN", "c s type mc"])
        self.assertRegex(output, r"c o count +between ")

    def test_an_unproved_estimate_is_labelled_even_when_quiet(self):
        done = run("-", "-m", "paper-randomized", "--samples", 2, "--quiet", text=runs(40, 13))
        self.assertIn("unproved", done.stdout)

    def test_bounds_are_rounded_outward_at_any_size(self):
        for bits, length, epsilon in [(2000, 11, 0.1), (2000, 11, 0.001), (300, 40, 0.1), (1300, 1200, 0.1)]:
            arguments = ["-", "-m", "deterministic", "-e", epsilon]
            result = self.result(*arguments, text=runs(bits, length))
            output = " ".join(self.output(*arguments, text=runs(bits, length)).replace("c o ", "").split())
            fields = [("log10_count", 1), ("ln_probability", Decimal(10).ln()), ("log10_failure_probability", 1)]
            printed = re.findall(r"between (\S+) and (\S+)", output)
            self.assertEqual(len(printed), len(fields), output)
            for (low, high), (field, base) in zip(printed, fields):
                with self.subTest(bits=bits, epsilon=epsilon, field=field), localcontext(Emin=MIN_EMIN, Emax=MAX_EMAX):
                    lower, upper = (10 ** (Decimal(float(result[field][end])) / base) for end in ["lower", "upper"])
                    self.assertTrue(lower * Decimal("0.98") <= Decimal(low) <= lower, (low, lower))
                    self.assertTrue(upper <= Decimal(high) <= upper * Decimal("1.02"), (high, upper))


class InputTest(ProgramTest):
    def test_bad_input_names_its_place(self):
        malformed = self.file("p cnf 2 1\n1 x 0\n")
        for path, place in [(malformed, ":2: "), (self.folder / "none", ": "), (self.folder, ": ")]:
            done = run(path, "--json")
            self.assertEqual((done.returncode, done.stdout), (1, ""))
            self.assertTrue(done.stderr.startswith(f"{path}{place}"), done.stderr)

    def test_warnings_go_to_standard_error_unless_quiet(self):
        weighted_hypergraph = "1 2 1\n7 1 2\n"
        done = run("-", "--json", text=weighted_hypergraph)
        self.assertEqual(done.stderr, f"warning: {strict_json(done.stdout)['warnings'][0]}\n")
        self.assertEqual(run("-", "--quiet", text=weighted_hypergraph).stderr, "")

    def test_options_reach_the_reader(self):
        self.assertEqual(self.result("-", "--colors", 3, text="p hs 2 1\n1 2\n")["count"], "6")
        self.output("-", "--format", "dnf", text=SMALL_CNF, code=1)
        projected = SMALL_CNF + "c p show 1 0\n"
        self.output("-", text=projected, code=1)
        self.assertEqual(self.result("-", "--ignore-projection", text=projected)["count"], str(SMALL_COUNT))

    def test_compressed_standard_input(self):
        packed = gzip.compress(SMALL_CNF.encode()).decode("utf-8", "surrogateescape")
        self.assertEqual(self.result("-", text=packed)["count"], str(SMALL_COUNT))

    def test_generated_instances_can_be_counted(self):
        text = self.output("generate", "runs", 30, 13, 0.5)
        self.assertEqual(self.result("-", "-m", "exact", text=text)["count"], "1072496696")
        banded = ["generate", "banded", 50, 10, 24, 6, 0, 1]
        self.assertNotEqual(self.output(*banded), self.output(*banded, "--plain"))
