"""The guest has what the other tests here count on."""

from probe import PAIR, ip, kernel_routes


def test_a_lab_runs_on_a_kernel_with_seg6(lab):
    net = lab(PAIR)
    ip(net, "a", "route add 2001:db8:f::1/128 encap seg6local action End dev eth0")
    assert kernel_routes(net, "a", "2001:db8:f::1", family=6)[0]["encap"] == "seg6local"
    net.ping("a", "2001:db8::2")
