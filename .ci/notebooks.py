"""Two checks of the notebooks: `exported` (mokp_nb/ is what they export) and `run` (nbdev_test runs every one)."""

import re
import shutil
import subprocess
import sys
import tempfile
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


def run() -> None:
    """nbdev_test passes when it finds nothing, so count the notebooks that it times."""
    done = subprocess.run([BIN / "nbdev_test", "--timing"], cwd=ROOT, stdout=subprocess.PIPE, text=True)
    print(done.stdout)
    ran = len(re.findall(r"(?m)\.ipynb: \d+ secs$", done.stdout))
    wanted = sum(".ipynb_checkpoints" not in path.parts for path in (ROOT / "nbs").rglob("*.ipynb"))
    if done.returncode or not 0 < ran == wanted:
        sys.exit(f"nbdev_test ended with status {done.returncode}, and timed {ran} of {wanted} notebooks")


if __name__ == "__main__":
    {"exported": exported, "run": run}[sys.argv[1]]()
