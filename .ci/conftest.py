"""Checks of the command that need more than Rust. `BETA_SKELETON` names its path."""

import csv
import io
import os
import subprocess
from pathlib import Path

import pytest
from osgeo_utils.samples import validate_gpkg

os.environ["BETA_SKELETON"] = os.path.abspath(os.environ["BETA_SKELETON"])

#: Public data and known answers, which are too large for the repository or not ours to publish.
SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="there is no ../shared")


def command(*arguments):
    """The rows of the table that a run writes, and its standard error."""
    done = subprocess.run(
        [os.environ["BETA_SKELETON"], *arguments], check=False, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr


def failure(*arguments, code=1):
    """The standard error of a run that refuses its input."""
    done = subprocess.run(
        [os.environ["BETA_SKELETON"], *arguments], check=False, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    return done.stderr


def validate(path):
    """Raises unless GDAL's validator accepts a GeoPackage."""
    validate_gpkg.check(str(path), extra_checks=True)
