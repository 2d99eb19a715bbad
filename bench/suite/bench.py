"""What every part works with: the programs, generated instances, and a place for results."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from suite.processes import ACCURACY_NOT_REACHED, Command, Failure, Run, median
from suite.results import Results


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path
    results: Results
    quick: bool
    most_threads: int
    trees: list[Path]
    samples: list[Path]
    instances: list[Path]
    mpirun: list[str] | None

    def program(self, name: str) -> Path:
        path = self.build / name
        if not path.is_file():
            raise Failure(f"{path} is not built; see --help")
        return path

    def scaled(self, size: int) -> int:
        return size // 20 if self.quick else size

    def instance(self, arguments: str) -> Path:
        """The file that `lllcount generate ARGUMENTS` writes."""
        path = self.scratch / arguments.replace(" ", "_")
        if not path.exists():
            with path.open("wb") as out:
                done = subprocess.run([str(self.program("lllcount")), "generate", *arguments.split()], stdout=out)
            if done.returncode != 0:
                path.unlink()
                raise Failure(f"could not generate {arguments}")
        return path

    def million_rows(self) -> dict[str, str]:
        """Instances of about a million constraints, by name."""
        return {
            "runs-1m": f"runs {self.scaled(1_000_000)} 13 0.5",
            "banded-1m": f"banded {self.scaled(1_000_000)} 10 24 6 0 1",
            "blocks-1m": f"blocks {self.scaled(90_000)} 6 5 1",
            "lattice-1m": f"lattice {self.scaled(140_000)} 8 2 2 0.15",
            "regular-1m": f"regular {self.scaled(1_000_000)} 12 2 0 1",
            "uneven-1m": f"uneven {self.scaled(1_000_000)} 13 1",
            "islands-1m": f"islands {self.scaled(500_000)} 10 3 1",
        }

    def timed(self, command: Command, cap: float) -> Run:
        return median(command, cap, patience=0 if self.quick else 10)

    def lllcount(self, *words: str | Path | float, cap: float = 30) -> Run:
        """The median of a few runs. It may miss its accuracy or its cap, but nothing else may go wrong."""
        done = self.timed([self.program("lllcount"), *words, "--json"], cap)
        if done.exit_code not in (0, ACCURACY_NOT_REACHED, None):
            raise Failure(f"lllcount {' '.join(map(str, words))}: {done.status}: {done.errors.strip()[:300]}")
        return done
