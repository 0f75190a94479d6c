"""Do the tests pass on the oldest libraries allowed? `python -m tests.lowest_versions [TESTS]`

Every lower limit in pyproject.toml is installed exactly, in a new environment. Arguments go to
pytest. The kernels' tests then run again on the newest mpmath, and on both without its gmpy2.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
KERNEL_TESTS = ("tests/arithmetic", "tests/probability", "tests/bounds/test_cases.py")


def lowest_requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [group for name, group in project["optional-dependencies"].items() if name != "lint"]
    groups = [project["dependencies"], *extras]
    return sorted({requirement.replace(">=", "==") for group in groups for requirement in group})


def main(arguments):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder, "Scripts" if os.name == "nt" else "bin", "python")

        def run(*command, **variables):
            print(*(f"{name}={value}" for name, value in variables.items()), *command, flush=True)
            done = subprocess.run([python, "-m", *command], cwd=ROOT, env=inherited | variables)
            if done.returncode:
                sys.exit(done.returncode)

        run("pip", "install", "--quiet", "--only-binary=:all:", *lowest_requirements())
        run("pip", "install", "--quiet", "--no-deps", ".")
        run("pytest", "-q", *arguments)
        run("pytest", "-q", *KERNEL_TESTS, MPMATH_NOGMPY="1")
        run("pip", "install", "--quiet", "--no-deps", "--upgrade", "mpmath")  # sympy asks for 1.3
        run("pytest", "-q", *KERNEL_TESTS)
        run("pytest", "-q", *KERNEL_TESTS, MPMATH_NOGMPY="1")


if __name__ == "__main__":
    main(sys.argv[1:])
