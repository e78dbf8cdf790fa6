import subprocess
import sys

from tests.helpers import ROOT


def test_a_short_seeded_fuzz_finds_no_fault():
    command = [sys.executable, "-m", "tests.fuzz", "--seed", "1", "--inputs", "1000", "--seconds", "600"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "1,000 inputs" in done.stdout and done.returncode == 0, done.stdout + done.stderr
