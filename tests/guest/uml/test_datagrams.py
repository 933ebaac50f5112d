"""BFD and STAMP through a tunnel, on a bond and in a VRF."""

import pytest

from lab import wait_for
from test_devices import DEVICES, pair  # noqa: F401

VRF = ["link add blue up type vrf table 10", "link set wire name link0",
       "link set link0 master blue", "link set own master blue"]


@pytest.mark.parametrize("device", ["gre", "bond", "vrf"])
def test_sessions_come_up_and_the_delay_is_measured(pair, device):  # noqa: F811
    for router in pair:
        router.ip(*DEVICES.get(device, VRF))
        router.start('lsp-size = 1400; bfd = { interval = "1s"; multiplier = 30; };'
                     + "route-table = 10;" * (device == "vrf"),
                     'te = { measure = { period = 1; }; };')
    wait_for(lambda: {":" in row["address"] for row in pair[0].show("bfd")["sessions"]
                      if row["state"] == "up"} == {False, True}, "both sessions")
    wait_for(lambda: "measured" in pair[0].show("interfaces")["interfaces"][0], "a measurement")
