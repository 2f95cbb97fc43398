"""Prints what the Python package in one folder has lost in another, and then fails."""

import sys
from typing import Any

import griffe


def load(folder: str) -> Any:
    return griffe.load("beta_skeleton", search_paths=[folder], resolve_aliases=True, allow_inspection=False)


def names(package: Any) -> set[str]:
    """griffe does not look for what a class inherits from a private module."""
    public = {name: package[name] for name in package.exports if not name.startswith("_")}
    members = {
        f"{name}.{member}" for name, value in public.items() if value.is_class for member in value.all_members
    }
    return set(public) | {member for member in members if "._" not in member}


old, new = map(load, sys.argv[1:])
faults = [change.explain() for change in griffe.find_breaking_changes(old, new)]
faults += [f"{name} is gone" for name in sorted(names(old) - names(new))]
print(*faults, sep="\n")
sys.exit(bool(faults))
