"""The guests' tests have the fixtures of tests/interop. `run` gives them their kernel."""

from fixtures import each_frr, frr_10, lab  # noqa: F401
