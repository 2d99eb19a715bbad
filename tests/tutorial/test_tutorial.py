"""The tutorial's commands print what it shows. "..." stands for any text."""

import doctest
import os
import re
import subprocess
from pathlib import Path

from harness import BUILD, PATIENCE, ProgramTest

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "guide" / "tutorial.md").read_text()
FILES = re.findall(r"as `(\S+)`:\n\n```\w*\n(.*?)```", PAGE, re.DOTALL)
SESSIONS = re.findall(r"^    \$ (.*)\n((?:\n*    (?!\$ ).*\n)*)", PAGE, re.MULTILINE)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class TutorialTest(ProgramTest):
    def test_commands_print_what_is_shown(self):
        self.assertEqual(len(SESSIONS), PAGE.count("$ "))
        self.assertGreater(len(SESSIONS), 0)
        for name, text in FILES:
            self.file(text, name)
        environment = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"}
        for command, shown in SESSIONS:
            with self.subTest(command):
                done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder, env=environment,
                                      text=True, capture_output=True, timeout=PATIENCE)
                self.assertEqual((done.returncode, done.stderr), (0, ""))
                self.assertTrue(doctest.OutputChecker().check_output(shown, done.stdout, LOOSELY), done.stdout)
