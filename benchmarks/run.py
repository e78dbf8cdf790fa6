"""Times CODO beside Context Free and flam3 as whole processes, interleaved, and prints Markdown tables."""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
WORKLOADS = HERE / "workloads"
SIZES = {"tree": 2048, "carpet": 4096, "dragon": 2048, "fern": 2048, "small": 1024}
ROUNDS = int(os.environ.get("ROUNDS", "5"))
CODO = [str(Path(sys.executable).with_name("codo")), "run", "--quiet", "-o", "out.png"]
BARE_NUMBA = "import numba, numpy\n@numba.njit(cache=True)\ndef f(a): a[0] = 1\nf(numpy.zeros(1))\n"


class Command(NamedTuple):
    words: Sequence[str | Path]
    settings: Mapping[str, str] = {}


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def cost_of(command: Command) -> Cost:
    start = time.perf_counter()
    child = subprocess.Popen(command.words, env={**os.environ, **command.settings}, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command.words}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def medians(*commands: Command, rounds: int = ROUNDS) -> list[Cost]:
    """The commands take turns, so that a busy moment falls on all alike."""
    costs = zip(*([cost_of(command) for command in commands] for _ in range(rounds)), strict=True)
    return [Cost(*map(statistics.median, zip(*runs, strict=True))) for runs in costs]


def ours(program: Path | str, *options: str) -> Command:
    return Command([*CODO, program, *options])


def workload(name: str) -> Command:
    return ours(WORKLOADS / f"{name}.codo", "--size", f"{SIZES[name]}x{SIZES[name]}")


def table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def against_peers() -> None:
    table("Against the native tools", "Workload", "CODO", "Peer", "Peer's cost", "Times faster", "Share of memory")
    for name, size in SIZES.items():
        peers = {"Context Free": Command(["cfdg", "-q", "-s", str(size), WORKLOADS / f"{name}.cfdg", "peer.png"])}
        if name == "fern":
            settings = {"in": str(WORKLOADS / "fern.flam3"), "out": "peer.png", "verbose": "0"}
            peers = {"flam3": Command(["flam3-render"], settings)}
        if name == "small":
            Path("bare.py").write_text(BARE_NUMBA)
            cost_of(bare := Command([sys.executable, "bare.py"]))
            peers["numba and one cached kernel"] = bare
        peers = {peer: command for peer, command in peers.items() if shutil.which(command.words[0])}
        mine, *theirs = medians(workload(name), *peers.values())
        for peer, cost in zip(peers, theirs, strict=True):
            row(name, mine, peer, cost, f"{cost.seconds / mine.seconds:.2f}", f"{mine.megabytes / cost.megabytes:.2f}")
        if not peers:
            row(name, mine, "not installed", "", "", "")


def parts() -> None:
    table(
        "Where the time goes, in seconds",
        "Workload",
        "Start-up",
        "Evaluating and loading",
        "Drawing",
        "of which shading",
        "PNG",
        "Two threads against one",
    )
    for name, size in SIZES.items():
        command = [sys.executable, str(HERE / "parts.py"), str(WORKLOADS / f"{name}.codo"), str(size)]
        runs = [map(float, subprocess.check_output([*command, str(time.time())]).split()) for _ in range(ROUNDS)]
        times = [statistics.median(each) for each in zip(*runs, strict=True)]
        row(name, *(f"{each:.3f}" for each in times[:-1]), f"{times[-1]:.2f}×")


def hard_cases() -> None:
    for folder, rounds in (("hard", ROUNDS), ("slow", 1)):
        table(f"{folder.title()} cases, at 1024 pixels", "Program", "Cost")
        for path in sorted((HERE / folder).glob("*.codo")):
            row(path.stem, *medians(ours(path), rounds=rounds))


def growth() -> None:
    table("Ten times the work", "Work", "Once", "Ten times", "Ratio of times")
    fern = (WORKLOADS / "fern.codo").read_text().replace("24 * 2048^2", "n")
    Path("points.codo").write_text("param n = 1\n" + fern)
    Path("levels.codo").write_text(
        "param n = 1\n" + (WORKLOADS / "carpet.codo").read_text(encoding="utf-8").replace("7)", "n)")
    )
    tree = WORKLOADS / "tree.codo"
    pairs = {
        "pixels: tree at 2048 and 6476": (ours(tree, "--size", "2048"), ours(tree, "--size", "6476")),
        "points: fern with 10^8 and 10^9": (ours("points.codo", "-Dn=10^8"), ours("points.codo", "-Dn=10^9")),
        "level: carpet at 10 and 100": (ours("levels.codo", "-Dn=10"), ours("levels.codo", "-Dn=100")),
    }
    for name, commands in pairs.items():
        once, tenfold = medians(*commands)
        row(name, once, tenfold, f"{tenfold.seconds / once.seconds:.1f}")


def extremes() -> None:
    table("First runs and largest pictures", "Run", "Cost")
    for name in ("small", "fern"):
        with tempfile.TemporaryDirectory() as empty:
            row(f"{name}, with an empty cache", cost_of(workload(name)._replace(settings={"CODO_CACHE_DIR": empty})))
    for path in (WORKLOADS / "tree.codo", WORKLOADS / "fern.codo", HERE / "hard" / "overlap.codo"):
        row(f"{path.stem} at 16384 × 16384", cost_of(ours(path, "--size", "16384x16384")))


def main() -> None:
    if not (shutil.which("cfdg") and shutil.which("flam3-render")):
        print("To compare with the native tools, install the Debian packages: apt-get install contextfree flam3-utils")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}; medians of {ROUNDS} runs")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in ("small", "fern"):  # fill the cache
            cost_of(workload(name))
        for section in (against_peers, parts, hard_cases, growth, extremes):
            section()


if __name__ == "__main__":
    main()
