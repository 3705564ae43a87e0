"""Makes this environment's commands and the launchers in scripts/ reachable from every test."""

import os
import sysconfig
from pathlib import Path

_SCRIPTS = Path(__file__).resolve().parent.parent / "scripts"
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"], str(_SCRIPTS)])
