import json

import surface

PROMISED = json.loads(surface.PROMISED.read_text())


def is_compatible(old, new):
    """Whether every call that fitted the old parameters fits the new ones."""
    positional = [p.rstrip("=") for p in old if not p.startswith("*")]
    today = {p.strip("*="): p for p in new}
    required = {p.strip("*") for p in old if not p.endswith("=")}
    return (
        [p.rstrip("=") for p in new[: len(positional)]] == positional
        and all(p.strip("*=") in today for p in old)
        and all(p.endswith("=") or name in required for name, p in today.items())
    )


def test_compatibility_is_judged_rightly():
    old = ["key", "unit=", "*angle="]
    assert is_compatible(old, ["key", "unit=", "more=", "*angle="])
    broken = [
        ["unit=", "key", "*angle="],
        ["key", "unit", "*angle="],
        ["key", "unit="],
        [*old, "*x"],
    ]
    assert not any(is_compatible(old, new) for new in broken)


def test_every_promised_name_still_takes_its_arguments():
    broken = [
        name
        for name, old in PROMISED["names"].items()
        if not is_compatible(old.split(), surface.parameters(surface.resolve(name)))
    ]
    assert broken == []


def test_every_promised_flag_is_still_there():
    today = surface.flags()
    assert [c for c, old in PROMISED["flags"].items() if not set(old) <= set(today[c])] == []


def test_all_that_is_public_today_is_promised():
    assert set(surface.names()) <= set(PROMISED["names"]), "run tests/support/surface.py"
