"""Checks of the command that need more than Rust. `BETA_SKELETON` names its path."""

import csv
import io
import os
import subprocess


def command(*arguments):
    """The rows of the table that a run writes, and its standard error."""
    done = subprocess.run(
        [os.environ["BETA_SKELETON"], *arguments], check=False, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr
