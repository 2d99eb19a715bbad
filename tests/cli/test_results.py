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

    def test_only_an_accurate_count_is_called_approximate(self):
        few_solutions = runs(2000, 8)
        for arguments, text, code, word in [
                (["-m", "deterministic"], RUNS, 0, "approx"),
                (["-m", "randomized"], RUNS, 0, "approx"),
                (["-m", "paper-randomized", "--samples", 2], runs(40, 13), 3, "heuristic"),
                (["-m", "deterministic", "--quantity", "failure"], few_solutions, 0, "heuristic")]:
            with self.subTest(arguments):
                self.assertIn(f"\nc s {word} double log10 ", self.output("-", *arguments, text=text, code=code))

    def test_the_accuracy_sentence_holds_of_its_subject(self):
        # No double is within 1e-11 of this count's logarithm, though P is known far better.
        output = self.output("-", "-m", "deterministic", "-e", 1e-11, text="p cnf 3000000 2\n1 2 0\n2 3 0\n")
        self.assertIn("and P(all hold) is within", " ".join(output.replace("c o ", "").split()))
        self.assertIn("c s heuristic ", output)
        arguments = ["-", "-m", "deterministic", "-e", 0.01]
        output = " ".join(self.output(*arguments, text=RUNS).replace("c o ", "").split())
        percent = float(re.search(r"the count is within (\S+)%", output)[1])
        count = self.result(*arguments, text=RUNS)["log10_count"]
        self.assertTrue(100 * (10 ** (count["estimate"] - count["lower"]) - 1) <= percent <= 1, percent)

    def test_a_files_own_type_is_kept_while_it_is_true(self):
        everything, weight = "c p show 1 2 3 4 0\n", "c p weight 1 0.25 0\n"
        for declared, lines, printed in [("wmc", "", "wmc"), ("pmc", everything, "pmc"), ("pwmc", everything, "pwmc"),
                                         ("mc", weight, "wmc"), ("pwmc", "c p show 1 0\n" + weight, "wmc")]:
            output = self.output("-", "--ignore-projection", text=f"c t {declared}\n{SMALL_CNF}{lines}")
            self.assertIn(f"\nc s type {printed}\n", output)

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


class MultiplierTest(ProgramTest):
    def test_whole_multipliers_keep_the_count_exact(self):
        for lines, factor in [("MULTIPLY BY 48 0", 48), ("MULTIPLY BY 2**100", 2**100), ("SHIFT BY 3 0", 8),
                              (f"MULTIPLY BY {3**900}", 3**900), ("MULTIPLY BY 3/8\nc MUST SHIFT BY 3", 3)]:
            with self.subTest(lines):
                result = self.result("-", text=f"{SMALL_CNF}c MUST {lines}\n")
                self.assertEqual((result["count"], result["count_is_positive"]), (str(SMALL_COUNT * factor), True))
                self.assert_brackets(result["log10_count"], math.log10(SMALL_COUNT * factor))
                self.assert_brackets(result["ln_probability"], math.log(SMALL_COUNT / 16))
        self.assertEqual(self.result("-", text="p dnf 4 2\n1 2 0\n2 3 0\nc MUST SHIFT BY 1\n")["count"], "12")

    def test_other_multipliers_scale_the_bounds(self):
        plain = (ln_chance_of_no_run(2000, 11) + 2000 * math.log(2)) / math.log(10)
        for factor, log10 in [("3/8", math.log10(3 / 8)), ("1e-7000", -7000), ("2**200000000", 2e8 * math.log10(2))]:
            result = self.result("-", "-m", "deterministic", "-e", 0.01, text=f"{RUNS}c MUST MULTIPLY BY {factor}\n")
            self.assert_brackets(result["log10_count"], plain + log10)
        lines = competition_lines(self.output("-", text=SMALL_CNF + "c MUST MULTIPLY BY 3/8\n"))
        self.assertEqual([lines[1], lines[3]], ["c s type wmc", "c s exact double prec-sci 3.750000000000e+00"])

    def test_zero_leaves_no_count_but_the_same_chance(self):
        result = self.result("-", text=SMALL_CNF + "c MUST MULTIPLY BY 0 0\n")
        self.assertEqual((result["count"], result["count_is_positive"]), ("0", False))
        self.assertEqual(set(result["log10_count"].values()), {"-inf"})
        self.assert_brackets(result["ln_probability"], math.log(SMALL_COUNT / 16))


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

    def test_the_header_can_be_ignored(self):
        short = SMALL_CNF.replace("4 2", "4 3")
        self.assertIn("--ignore-header", run("-", text=short).stderr)
        self.assertEqual(self.result("-", "--ignore-header", text=short)["count"], str(SMALL_COUNT))

    def test_graphs(self):
        # A cycle of 7 has Lucas's number of independent sets, 2^7 - 2 colourings in 3, and 71 dominating sets.
        edges = [f"{i + 1} {(i + 1) % 7 + 1}\n" for i in range(7)]
        cycle = "p edge 7 7\n" + "".join(f"e {edge}" for edge in edges)
        self.assertEqual(self.result("-", "--format", "edge", text=cycle)["count"], "29")
        self.assertEqual(self.result("-", "--colors", 3, text=cycle)["count"], "126")
        self.assertEqual(self.result("-", "--format", "ds", text="p ds 7 7\n" + "".join(edges))["count"], "71")

    def test_a_small_file_is_read_in_little_memory(self):
        text = runs(25000, 13)
        self.assertGreater(len(text), 2_000_000)
        for path, piped in [(self.file(text), ""), ("-", text)]:
            self.assertEqual(self.result(path, "--memory-limit", 24, "-t", 2, text=piped)["status"], "ok")

    def test_usage_errors_escape_what_they_quote(self):
        word = "caf\u00e9\x1b[2J\x9b\udcff\n"
        for arguments in [[f"--{word}"], ["-", "-e", word], ["count", "-", word], ["generate", word],
                          ["generate", "runs", word, 3, 0.5], ["generate", "motifs", 9, word]]:
            done = run(*arguments)
            self.assertEqual(done.returncode, 2)
            self.assertTrue(done.stderr.replace("\nTry", "").removesuffix("\n").isprintable(), ascii(done.stderr))

    def test_compressed_standard_input(self):
        packed = gzip.compress(SMALL_CNF.encode()).decode("utf-8", "surrogateescape")
        self.assertEqual(self.result("-", text=packed)["count"], str(SMALL_COUNT))

    def test_generated_instances_can_be_counted(self):
        text = self.output("generate", "runs", 30, 13, 0.5)
        self.assertEqual(self.result("-", "-m", "exact", text=text)["count"], "1072496696")
        banded = ["generate", "banded", 50, 10, 24, 6, 0, 1]
        self.assertNotEqual(self.output(*banded), self.output(*banded, "--plain"))
