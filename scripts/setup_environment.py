"""Build .venv from requirements.lock, unless it is up to date. It needs nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the first thing that an older Python meets
        sys.exit("cmw-ml needs Python 3.11 or newer. Name one: make PYTHON=python3.11")
    lock, stamp = ROOT / "requirements.lock", VENV / "built-from.txt"
    digest = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    built = stamp.read_text(encoding="utf-8").splitlines() if stamp.exists() else []
    if built == [str(ROOT), digest]:
        return
    python = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    if built[:1] != [str(ROOT)]:  # An environment holds absolute paths, so a moved one is made again.
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    uv = next(line for line in lock.read_text(encoding="utf-8").splitlines() if line.startswith("uv=="))
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    quick = [python, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", python]
    print("Installing the locked packages into .venv", flush=True)
    for packages in ([uv], ["--requirement", str(lock)], ["--no-deps", "--editable", str(ROOT)]):
        # uv is several times quicker, but does not read pip's settings for a mirror or a proxy.
        installers = [pip] if packages == [uv] else [quick, pip]
        if all(subprocess.run([*installer, *packages], check=False).returncode for installer in installers):
            sys.exit("The installation failed; the cause is above. Run the same command again once it is mended.")
    stamp.write_text(f"{ROOT}\n{digest}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
