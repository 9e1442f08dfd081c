"""The command line, as a user starts it."""

import subprocess
import sys
from pathlib import Path

FEMBELT = Path(sys.executable).with_name("fembelt")
FIGURES_ONLY = "--no-pictures", "--no-report"


def command(*words):
    return [str(word) for word in (FEMBELT, *words)]


def fembelt_says(*words, **options):
    done = subprocess.run(command(*words), capture_output=True, text=True, timeout=600, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done
