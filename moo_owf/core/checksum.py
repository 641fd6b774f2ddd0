"""Telling whether stored data is still the same."""

import hashlib
import json
from typing import Any


def checksum(data: Any) -> str:
    """A hash of JSON data that ignores the order of keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
