"""Where the tests find their files."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
CASE_FILES = ROOT / "tests" / "cases"
NOTEBOOKS = ROOT / "notebooks"
