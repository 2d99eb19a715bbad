"""lllcount-mpi on ranks of this machine."""

import os
import signal
import subprocess

from harness import BUILD, ENDLESS, PATIENCE, ProgramTest, ln_chance_of_no_run, runs, strict_json

PROGRAM = BUILD / "lllcount-mpi"
RUNS = runs(6000, 13)

# Nothing but this machine's shared memory and loopback interface is tried.
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_ras": "^slurm,gridengine,tm",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "PMIX_MCA_ptl_tcp_if_include": "lo",
    "HWLOC_COMPONENTS": "-gl,-opencl",
}


def mpirun(*ranks, transport="vader"):
    """The command that starts one rank for each command line."""
    command = [os.environ.get("LLLCOUNT_MPIEXEC", "mpirun"), "--oversubscribe", "--bind-to", "none",
               "--mca", "btl", f"self,{transport}"]
    for rank in ranks:
        command += ["-n", 1, *rank, ":"]
    return list(map(str, command[:-1]))


def what_must_repeat(result):
    return {**result, "work": result["work"]["samples"], "seconds": None, "threads": None}


class ClusterTest(ProgramTest):
    def launch(self, *ranks, code=0, **options):
        """Runs lllcount-mpi with each rank's arguments."""
        done = subprocess.run(mpirun(*([PROGRAM, *rank] for rank in ranks), **options), env=ENVIRONMENT, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done

    def assert_valid_but_unfinished(self, output, cause, fixed=0):
        result = strict_json(output)
        self.assertNotEqual(result["status"], "ok")
        self.assertIn(cause, result["reason"])
        self.assert_brackets(result["ln_probability"], ln_chance_of_no_run(6000, 13, fixed))

    def start_endless_count(self):
        """Returns mpirun's process once its ranks are sampling, and the process ids of the three ranks."""
        note_id = ["sh", "-c", f'echo $$ >"{self.folder}/$OMPI_COMM_WORLD_RANK"; exec "$@"', "sh"]
        rank = [*note_id, PROGRAM, self.file(RUNS), *ENDLESS, "--json", "--progress", "--time-limit", PATIENCE]
        process = self.start(mpirun(rank, rank, rank), env=ENVIRONMENT, stdin=subprocess.DEVNULL)
        self.await_counting(process)
        return process, [int((self.folder / str(number)).read_text()) for number in range(3)]

    def test_results_are_those_of_one_process(self):
        large, small = self.file(RUNS), self.file(runs(30, 13), "small.cnf")
        cases = [
            (1, "vader", [large, "-m", "randomized", "-e", 0.02]),
            (2, "vader", [large, "-m", "randomized", "-e", 0.02]),
            (3, "tcp", [large, "-m", "randomized", "-e", 0.02]),
            (2, "tcp", [large, "-m", "deterministic", "-e", 0.001]),
            (3, "vader", [large, "-e", 0.01, "--quantity", "failure"]),
            (3, "vader", [small, "-m", "exact"]),
            (3, "vader", [self.file(runs(300, 4), "dense.cnf"), "-m", "annealing", "-e", 0.02]),
            (2, "vader", [self.file(runs(60, 4), "likely.cnf"), "-m", "plain", "-e", 0.01]),
            (2, "vader", [small, "-m", "paper-deterministic", "--budget", 2]),
            (2, "vader", [small, "-m", "paper-randomized", "--samples", 20000]),
            (2, "vader", ["marginal", large, "--constraint", 77, "-m", "randomized", "-e", 0.01]),
            (3, "vader", ["marginal", large, "--constraint", 77, "-m", "deterministic", "-e", 0.001]),
        ]
        for ranks, transport, arguments in cases:
            with self.subTest(ranks=ranks, arguments=arguments):
                alone = subprocess.run([BUILD / "lllcount", *map(str, arguments), "--json"], capture_output=True,
                                       text=True, timeout=PATIENCE)
                lines = ([*arguments, "--json", "-t", 1 + rank % 2] for rank in range(ranks))
                together = self.launch(*lines, code=alone.returncode, transport=transport)
                self.assertEqual(what_must_repeat(strict_json(together.stdout)),
                                 what_must_repeat(strict_json(alone.stdout)))

    def test_other_commands_print_once(self):
        path = self.file(RUNS)
        for arguments in [["inspect", path], ["generate", "runs", 20, 5, 0.5], ["--version"],
                          ["sample", path, "-n", 2, "--assume", -3], ["marginal", path, "--variable", 9, "-q"]]:
            self.assertEqual(self.launch(arguments, arguments).stdout, self.output(*arguments))

    def test_ranks_that_cannot_agree_end_with_a_message(self):
        path = self.file(RUNS)
        cases = [
            ([path], [self.file(RUNS.replace("-77 ", "77 ", 1), "literal")], 1, "rank 1 read a different instance"),
            ([path], [self.file(RUNS + "c p weight 9 0.4 0\n", "weight")], 1, "rank 1 read a different instance"),
            ([path], [self.file(RUNS + "c MUST MULTIPLY BY 3\n", "factor")], 1, "rank 1 read a different instance"),
            ([path], [path, "--seed", 2], 1, "rank 1 has a different command, options"),
            ([path, "--assume", 1], [path, "--assume", -1], 1, "rank 1 has a different command, options"),
            ([path], ["inspect", path], 1, "rank 1 has a different command, options"),
            ([path], [self.folder / "none"], 1, f"rank 1: {self.folder}/none"),
            ([self.folder / "none"], [path], 1, f"{self.folder}/none"),
            (["-"], ["-"], 2, "standard input"),
        ]
        for first, second, code, message in cases:
            with self.subTest(message):
                done = self.launch(first, second, code=code)
                self.assertEqual((done.stdout, done.stderr.count(message)), ("", 1), done.stderr)

    def test_time_limit(self):
        arguments = [self.file(RUNS), *ENDLESS, "--json", "--time-limit", 1]
        self.assert_valid_but_unfinished(self.launch(arguments, arguments, code=3).stdout, "time limit")

    def test_a_rank_that_runs_out_of_memory_stops_all(self):
        fixed = 1_000_000
        arguments = [self.file(runs(6000, 13, fixed)), *ENDLESS, "--json", "--time-limit", PATIENCE]
        # The first is too little to read the file, and the second to analyse it.
        for mebibytes, was_read in [(1, False), (64, True)]:
            for poor in [0, 1]:
                with self.subTest(mebibytes=mebibytes, poor=poor):
                    ranks = [arguments + ["--memory-limit", mebibytes] * (rank == poor) for rank in range(2)]
                    done = self.launch(*ranks, code=3)
                    cause = f"rank {poor} ran out of memory" if was_read else ""
                    self.assert_valid_but_unfinished(done.stdout, cause, fixed)
                    self.assertRegex(done.stdout + done.stderr, f"rank {poor}.* memory")

    def test_a_signal_to_one_rank_stops_all(self):
        # The stop races with the ranks' claims for tasks, so each rank gets more than one turn.
        for rank in [2, 1, 0] * 2:
            process, ranks = self.start_endless_count()
            os.kill(ranks[rank], signal.SIGTERM)
            output, _ = process.communicate(timeout=PATIENCE)
            self.assertEqual(process.returncode, 3)
            self.assert_valid_but_unfinished(output, f"rank {rank} got a signal" if rank else "stopped on request")

    def test_a_rank_that_dies_leaves_no_result(self):
        process, ranks = self.start_endless_count()
        os.kill(ranks[1], signal.SIGKILL)
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertNotEqual(process.returncode, 0)
        self.assertNotIn('"ok"', output)
        self.assertIn("rank 1", output + errors)
