"""Released names never break. `make api` records new ones."""

import runpy
from pathlib import Path

api = runpy.run_path(str(Path(__file__).parent.parent / "docs" / "make_api.py"))
PROMISED = set(api["PROMISED"].read_text(encoding="utf-8").splitlines())


def test_nothing_promised_has_gone_or_changed():
    """If a signature only gained an optional parameter at its end, delete its old line."""
    assert sorted(PROMISED - set(api["promises"]())) == []


def test_every_public_name_is_recorded():
    assert sorted(set(api["promises"]()) - PROMISED) == []


def test_the_reference_is_current():
    assert api["REFERENCE"].read_text(encoding="utf-8") == api["reference"]()
