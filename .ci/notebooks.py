"""Two checks of the notebooks: `exported` (mokp_nb/ is what they export) and `run` (nbdev_test runs every one)."""

import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent


def modules(root: Path) -> dict[str, bytes]:
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in (root / "mokp_nb").rglob("*.py")}


def exported() -> None:
    """Export a copy of the notebooks into an empty package, and compare."""
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        shutil.copytree(ROOT / "nbs", copy / "nbs")
        shutil.copy(ROOT / "settings.ini", copy)
        subprocess.run([BIN / "nbdev_export"], cwd=copy, check=True)
        if stale := sorted({path for path, _ in modules(copy).items() ^ modules(ROOT).items()}):
            sys.exit(f"not what the notebooks export: {', '.join(stale)}; edit nbs/ and run `make export`")


def passes(notebook: Path) -> bool:
    """nbdev_test passes when it finds nothing, so look for the notebook's name among those that it timed."""
    command = [BIN / "nbdev_test", "--path", notebook, "--timing", "--n_workers", "0"]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    timed = done.returncode == 0 and re.search(rf"{notebook.name}: \d+ secs", done.stdout)
    print(timed[0] if timed else done.stdout, flush=True)
    return bool(timed)


def run() -> None:
    """Each notebook gets a process of its own, since what one teaches Numba would outlive it."""
    notebooks = [path for path in sorted((ROOT / "nbs").rglob("*.ipynb")) if ".ipynb_checkpoints" not in path.parts]
    with ThreadPoolExecutor(2) as pool:
        failed = [path.name for path, ok in zip(notebooks, pool.map(passes, notebooks), strict=True) if not ok]
    if failed or not notebooks:
        sys.exit(f"failed: {', '.join(failed) or 'there are no notebooks'}")


if __name__ == "__main__":
    {"exported": exported, "run": run}[sys.argv[1]]()
