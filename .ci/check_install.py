"""Install the committed project as a user would, and use it from outside the checkout.

Usage: check_install.py git|wheel
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "benchmarks"))

from pseudo_terminal import Terminal  # noqa: E402


def install(source: str, folder: Path) -> Path:
    """The `crisislab` command of a new environment that holds no extras."""
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    pip = [str(folder / "env/bin/pip"), "--quiet", "--disable-pip-version-check"]
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, package], check=True)
        package = str(next(folder.glob("*.whl")))
    subprocess.run([*pip, "install", package], check=True)
    return folder / "env/bin/crisislab"


def main(source: str) -> None:
    listing = subprocess.check_output(["git", "ls-tree", "--name-only", "HEAD:scenarios"], cwd=ROOT)
    names = [path.stem for path in map(Path, listing.decode().split()) if path.suffix == ".toml"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(source, folder)
        os.chdir(folder)
        os.environ.update(NUMBA_CACHE_DIR=str(folder / "cache"), CRISISLAB_STATE_DIR=name)
        with Terminal([str(command)], (100, 30)) as lab:
            lab.wait_for("solved in")
            lab.send("e")
            lab.wait_for("risk_aversion")
            lab.send("\x11")  # Ctrl-Q
            if lab.wait_for_end():
                sys.exit(f"The lab failed:\n{lab.text}")
        subprocess.run([command, "check", "--solve", *names], check=True)
        os.chdir(ROOT)
    print(f"Installed from {source}: the lab and {len(names)} scenarios run.")


if __name__ == "__main__":
    if sys.argv[1:] not in (["git"], ["wheel"]):
        sys.exit(__doc__)
    main(sys.argv[1])
