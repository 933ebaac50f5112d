"""The fixtures have a module of their own, which the guest kernels' tests import too."""

from fixtures import each_frr, frr_10, lab  # noqa: F401
