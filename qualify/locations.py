"""Where files lie: the data that ships with the package, and the dossiers in a folder."""

import re
from pathlib import Path

_DEVICE_KEY = re.compile(rb"^[\"']?device[\"']?\s*:", re.MULTILINE)


def shipped(name: str) -> Path:
    """Return a folder such as `rulesets`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    in_wheel = package / "shipped"
    if in_wheel.is_dir():
        return in_wheel / name
    return package.parent / name


def is_dossier(path: Path) -> bool:
    """By name, or else by a key that rulesets and other YAML files do not have."""
    if path.stem == "dossier":
        return True
    try:
        content = path.read_bytes()
    except OSError:
        return path.is_file()
    return bool(_DEVICE_KEY.search(content.replace(b"\0", b"")))  # UTF-16 has a zero in each letter
