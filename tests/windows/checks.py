"""What `make windows` runs on Windows Python, in a folder with antennas.fzn and its result from Linux.

No Windows build of Gecode or Chuffed is at hand, so the solver in a race is `fznopt solve`.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

from fznopt.system.spawn import python_command

FZNOPT = [sys.executable, "-m", "fznopt"]
WRAPPER = [sys.executable, "-c", "from fznopt.cli.start import wrapper; wrapper()"]
SOLVE = "from fznopt.cli.main import main; sys.exit(main(['solve', '--solver=sat', *sys.argv[1:]]))"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def racing(program):
    Path("solver.py").write_text(f"import os, sys, time\n{program}\n")
    return [*WRAPPER, "--backend-solver", sys.executable, f"--backend-arg={Path('solver.py').absolute()}"]


def run(*command, code=0):
    done = subprocess.run(command, timeout=300, **PIPES)
    assert done.returncode == code and "Traceback" not in done.stderr, done
    return done.stdout


def check_the_optimiser_writes_the_same_bytes_as_on_linux():
    run(*FZNOPT, "antennas.fzn", "--target", "gecode", "-o", "out.fzn")
    assert Path("out.fzn").read_bytes() == Path("from-linux.fzn").read_bytes()


def check_solve_proves_the_optimum():
    printed = run(*FZNOPT, "solve", "-s", "antennas.fzn")
    assert "==========" in printed and "objective=25\n" in printed, printed


def check_the_optimised_file_wins_a_race():
    stuck_at_first = "if not os.path.exists('started'): open('started', 'w').close(); time.sleep(600)"
    printed = run(*racing(f"{stuck_at_first}\nif __name__ == '__main__': {SOLVE}"), "-s", "antennas.fzn")
    assert "==========" in printed and 'fznoptWinner="optimised"' in printed, printed


def check_without_a_race():
    printed = run(*racing(f"if __name__ == '__main__': {SOLVE}"), "--strict", "-s", "antennas.fzn")
    assert "==========" in printed and "fznoptApplied=1" in printed, printed


def check_ctrl_c_reaches_the_solver_as_ctrl_c():
    Path("one.fzn").write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    program = (
        "try:\n open('ready', 'w').close()\n while True: time.sleep(0.01)\n"
        "except KeyboardInterrupt: print('x = 2;\\n----------')"
    )
    process = subprocess.Popen(
        [*racing(program), "-O0", "one.fzn"], creationflags=subprocess.CREATE_NO_WINDOW, **PIPES
    )
    while not Path("ready").exists():
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    run(*python_command("fznopt.system.ctrl_c"), str(process.pid))
    printed, errors = process.communicate(timeout=60)
    assert printed == "x = 2;\n----------\n", (printed, errors)


def check_a_crashed_solvers_exit_code_is_kept():
    for flags in [], ["--no-race"]:
        run(*racing("os._exit(-0x3FFFFFFB)"), *flags, "antennas.fzn", code=0xC0000005)


if __name__ == "__main__":
    assert os.name == "nt"
    for name, check in list(globals().items()):
        if name.startswith("check_"):
            check()
            print("passed:", name.removeprefix("check_").replace("_", " "), flush=True)
