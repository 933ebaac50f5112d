"""The daemon follows the kernel's interfaces and addresses."""

import pytest

import probe
from lab import wait_for
from probe import PAIR, ip, node, wait_for_route

GROUPS = ("01:80:c2:00:00:14", "01:80:c2:00:00:15", "09:00:2b:00:00:05")
# The hold time is longer than any test would wait.
PATIENT = "link-defaults = { hello-interval = 10; hello-multiplier = 100; };"
LATE = """defaults = { interfaces = ({ name = "late"; network = "point-to-point";
                                       hello-interval = 1; hello-multiplier = 100; }); };
          routers = ("a", "b");"""


def groups_joined(net, router, name):
    shown = net.exec(router, "ip", "maddr", "show", "dev", name).stdout
    return tuple(group for group in GROUPS if group in shown)


def address_late_link(net):
    for number, router in enumerate("ab", 1):
        ip(net, router, f"address replace 10.9.0.{number}/24 dev late", "link set late up")


def make_late_link(net, options=""):
    ip(net, "a", f"link add late {options} type veth peer name late netns b")
    address_late_link(net)


def wait_for_routes(net, ipv4="10.1.1.2", ipv6="fe80::ff:fe00:102"):
    wait_for_route(net, "a", "10.0.0.2", ipv4)
    wait_for_route(net, "a", "2001:db8::2", ipv6)
    probe.wait_for_pings(net, "a", "10.0.0.2", "2001:db8::2")


def test_carrier_loss_drops_the_adjacency_without_the_hold_time(lab):
    net = lab(PATIENT + PAIR)
    with probe.Frozen(net, "b"):
        ip(net, "b", "link set eth0 down")
        wait_for(lambda: not probe.neighbors(net, "a"), "the adjacency to go")
        probe.wait_for_problem(net, "a", "no carrier")
        wait_for_route(net, "a", "10.0.0.2")
        wait_for_route(net, "a", "2001:db8::2")
    ip(net, "b", "link set eth0 up")
    wait_for_routes(net)


def test_routes_return_after_a_flap_too_short_to_see(lab):
    net = lab(PAIR)
    for flap in (["link set eth0 down", "link set eth0 up"],
                 ["address del 10.1.1.1/24 dev eth0", "address add 10.1.1.1/24 dev eth0"]):
        with probe.Frozen(net, "a"):
            ip(net, "a", *flap)
            assert not net.routes("a")
        wait_for_routes(net)


def test_an_interface_appears_late_goes_and_is_made_again(lab):
    net = lab(LATE)
    assert probe.interface(net, "a", "late")["state"] == "missing"
    assert "late: there is no such interface" in net.log("a")
    for _ in range(2):
        make_late_link(net)
        wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
        assert groups_joined(net, "a", "late") == GROUPS
        ip(net, "a", "link del late")
        wait_for(lambda: probe.interface(net, "a", "late")["state"] == "missing")
        wait_for(lambda: not probe.neighbors(net, "a") and not probe.neighbors(net, "b"))


def test_an_interface_is_made_again_unseen_with_the_same_index(lab):
    net = lab(LATE)
    identity = "index 77 address 02:00:00:00:77:01"
    make_late_link(net, identity)
    wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
    with probe.Frozen(net, "a"):
        ip(net, "a", "link del late")
        make_late_link(net, identity)
        wait_for(lambda: "state UP" in net.exec("a", "ip", "link", "show", "late").stdout)
    wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
    wait_for(lambda: groups_joined(net, "a", "late") == GROUPS, "the groups")


def test_an_interface_is_renamed_and_renamed_back(lab):
    net = lab(PAIR)
    ip(net, "a", "link set eth0 down", "link set eth0 name other", "link set other up")
    wait_for(lambda: probe.interface(net, "a")["state"] == "missing")
    assert not probe.neighbors(net, "a") and not groups_joined(net, "a", "other")
    ip(net, "a", "link set other down", "link set other name eth0", "link set eth0 up")
    wait_for_routes(net)


def test_groups_are_joined_only_where_hellos_are_heard(lab):
    net = lab(PAIR)
    assert groups_joined(net, "a", "eth0") == GROUPS
    net.set("--link", "a-b", "--end", "a", "passive=true")
    assert not groups_joined(net, "a", "eth0")
    net.set("--link", "a-b", "--end", "a", "passive=false")
    assert groups_joined(net, "a", "eth0") == GROUPS


@pytest.mark.parametrize("network", ["point-to-point", "broadcast"])
def test_an_address_is_removed_and_restored(lab, network):
    net = lab(f'link-defaults = {{ network = "{network}"; te = {{ te-metric = 5; }}; }};' + PAIR)

    def own_lsp():
        shown = net.ctl("b", "show", "database", "--detail")["lsps"]
        return next(row["tlvs"] for row in shown if row["id"] == node(1) + "-00")

    before = own_lsp()
    ip(net, "a", "address del 10.1.1.1/24 dev eth0")
    if network == "point-to-point":
        wait_for_route(net, "b", "10.0.0.1", "10.0.0.1")
        assert net.routes("b")["10.0.0.1"]["flags"] == ["onlink"]
        probe.wait_for_pings(net, "a", "10.0.0.2")
    else:
        probe.wait_for_problem(net, "b", "subnet mismatch")
    ip(net, "a", "address add 10.1.1.1/24 dev eth0")
    wait_for_route(net, "b", "10.0.0.1", "10.1.1.1")
    wait_for_routes(net)
    wait_for(lambda: own_lsp() == before, "the LSP of the start")


def test_addresses_come_and_go_on_the_loopback(lab):
    net = lab(PAIR)
    for verb, ipv4, ipv6 in (("add", ["10.1.1.2"], ["fe80::ff:fe00:102"]), ("del", [], [])):
        ip(net, "b", f"address {verb} 192.0.2.9/28 dev lo",
           f"address {verb} 2001:db8:f::9/48 dev lo")
        wait_for_route(net, "a", "192.0.2.0/28", *ipv4)
        wait_for_route(net, "a", "2001:db8:f::/48", *ipv6)


def test_the_neighbours_addresses_change(lab):
    net = lab(PAIR)
    ip(net, "b", "address flush dev eth0", "link set eth0 address 02:00:00:00:09:09",
       "address add 10.1.1.9/24 dev eth0", "address add fe80::9/64 dev eth0")
    wait_for_routes(net, "10.1.1.9", "fe80::9")


def test_a_link_local_address_is_used_once_it_is_no_longer_tentative(lab):
    net = lab(PAIR)
    sysctl = "echo {} > /proc/sys/net/ipv6/conf/eth0/{}".format
    net.exec("a", "sh", "-c", sysctl(1, "disable_ipv6"))
    wait_for_route(net, "b", "2001:db8::1")
    net.wait()
    net.exec("a", "sh", "-c", f'{sysctl(1, "accept_dad")}; {sysctl(0, "disable_ipv6")}')
    wait_for_routes(net)


def test_peer_addresses(lab):
    net = lab(PAIR)
    for router, local, peer in (("a", 1, 2), ("b", 2, 1)):
        ip(net, router, f"address del 10.1.1.{local}/24 dev eth0",
           f"address add 192.0.2.{local} peer 192.0.2.{peer}/32 dev eth0")
    wait_for_routes(net, "192.0.2.2")


def test_on_a_bridge_the_ports_copy_is_not_a_second_neighbour(lab):
    net = lab("""routers = ({ name = "a"; interfaces = ({ name = "br0"; hello-interval = 1;
                                                          hello-multiplier = 10; }); },
                            "b");
                 links = ({ ends = ("a", "b"); network = "broadcast"; });""")
    net.set("--link", "a-b", "--end", "a", "passive=true")
    ip(net, "a", "link add br0 type bridge", "address flush dev eth0", "link set eth0 master br0",
       "address add 10.1.1.1/24 dev br0", "link set br0 up")
    wait_for(lambda: net.routes("a").get("10.0.0.2", {}).get("dev") == "br0")
    assert [row["interface"] for row in probe.neighbors(net, "a")] == ["br0"]
    probe.wait_for_pings(net, "a", "10.0.0.2")


def test_a_netlink_overrun_resynchronises(lab):
    net = lab(PAIR)
    with probe.Frozen(net, "a"):
        ip(net, "a", *(f"route add blackhole 172.16.{n // 250}.{n % 250} table 9"
                       for n in range(10000)),
           "address add 192.0.2.1/32 dev lo", "route del 10.0.0.2 proto isis")
    wait_for_route(net, "b", "192.0.2.1", "10.1.1.1")
    wait_for_routes(net)
    assert probe.counters(net, "a")["netlink-overruns"] > 0


def advertised(net, router, number):
    shown = net.ctl(router, "show", "database", "--detail")["lsps"]
    return str([row["tlvs"] for row in shown if row["id"].startswith(node(number))])


def test_later_addresses_move_neither_next_hops_nor_link_identifiers(lab):
    net = lab("link-defaults = { te = { te-metric = 5; }; };" + PAIR)
    ip(net, "b", "address del 10.1.1.2/24 dev eth0", "address add 10.1.1.12/24 dev eth0",
       "address add 2001:db8:9::12/64 dev eth0")
    wait_for_routes(net, "10.1.1.12")
    net.wait()
    before = probe.links(net, "a", "sr-policy")
    ip(net, "b", "address add 10.1.1.3/24 dev eth0", "address add 9.0.0.1/24 dev eth0 scope link",
       "address add 2001:db8:9::3/64 dev eth0", "address add fe80::1/64 dev eth0",
       "address add 2001:db8:9::ff/64 dev eth0", "address add 1.0.0.1/32 dev lo")
    wait_for_route(net, "a", "1.0.0.1", "10.1.1.12")
    net.wait()
    wait_for_routes(net, "10.1.1.12")
    assert probe.links(net, "a", "sr-policy") == before


def test_many_lower_addresses_leave_a_lan_adjacency_up(lab):
    net = lab('defaults = { ipv6 = false; }; link-defaults = { network = "broadcast"; };' + PAIR)
    ip(net, "b", *(f"address add 9.0.{n}.1/24 dev eth0" for n in range(100)))
    wait_for_route(net, "a", "9.0.99.0/24", "10.1.1.2")
    assert probe.counters(net, "a")["adjacency-changes"] == 1


def test_a_neighbour_with_a_new_mac_address_is_held_once(lab):
    net = lab('link-defaults = { network = "broadcast"; hello-multiplier = 100; };' + PAIR)
    net.lab("stop", "b", "--kill", "--no-wait")
    ip(net, "b", "link set eth0 address 02:00:00:00:09:09", "address flush dev eth0 scope link",
       "address add fe80::9/64 dev eth0")
    net.lab("start", "b", "--no-wait")
    wait_for_route(net, "a", "2001:db8::2", "fe80::9")
    assert [row["mac"] for row in net.ctl("a", "show", "neighbors")["neighbors"]] == \
        ["02:00:00:00:09:09"]


def test_addresses_for_the_host_alone_are_not_advertised(lab):
    net = lab(PAIR)
    ip(net, "b", "address add 198.51.100.1/32 dev lo scope host",
       "address add 198.51.100.2/32 dev eth0 scope host",
       "address add 239.1.1.1/32 dev eth0 autojoin", "address add ff05::9/128 dev eth0 autojoin",
       "address add 192.0.2.1/32 dev lo")
    wait_for_route(net, "a", "192.0.2.1", "10.1.1.2")
    assert not [text for text in ("198.51.100.", "239.1.1.1", "ff05:")
                if text in advertised(net, "a", 2)]


def test_an_address_without_a_prefix_route_needs_onlink(lab):
    net = lab(PAIR)
    ip(net, "a", "address del 10.1.1.1/24 dev eth0",
       "address add 10.1.1.1/24 dev eth0 noprefixroute", "address add 10.1.1.5/24 dev eth0")
    wait_for(lambda: "10.1.1.5/24" in probe.interface(net, "a")["addresses"])
    net.wait()
    assert net.routes("a")["10.0.0.2"]["flags"] == ["onlink"]
    wait_for_routes(net)


@pytest.mark.parametrize("name", ["uplink", "the-uplink-to-the-core-" + "x" * 104],
                         ids=["short", "long"])
def test_an_interface_is_found_by_an_alternative_name(lab, name):
    link = 'network = "point-to-point"; hello-interval = 1; hello-multiplier = 100;'
    net = lab(f"""routers = (
        {{ name = "a"; interfaces = ({{ name = "{name}"; {link} }},
                                     {{ name = "again"; {link} }}); }},
        {{ name = "b"; interfaces = ({{ name = "late"; {link} }}); }});""")
    make_late_link(net)
    ip(net, "a", f"link property add dev late altname {name} altname again")
    wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
    assert [row["interface"] for row in probe.neighbors(net, "a")] == [name]
    probe.wait_for_log(net, "a", f"again is another name of {name}")
    ip(net, "a", f"link property del dev late altname {name}")
    wait_for(lambda: probe.interface(net, "a", name)["state"] == "missing")


def test_a_device_with_hundreds_of_names_hides_none(lab):
    net = lab(LATE)
    ip(net, "a", "link add big type bridge",
       *(f"link property add dev big altname {n:0120}" for n in range(300)))
    make_late_link(net)
    wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
    ip(net, "a", *(f"link property add dev late altname x{n:0120}" for n in range(300)),
       "address add 192.0.2.1/32 dev late")
    wait_for_route(net, "b", "192.0.2.1", "10.9.0.1")
    assert probe.counters(net, "a")["adjacency-changes"] == 1


def test_an_overrun_of_link_news_leaves_no_group(lab):
    """Leaving and joining again would move a group to the end of the kernel's list."""
    net = lab(PAIR)
    ip(net, "a", "maddr add 01:00:5e:00:00:77 dev eth0")
    before = net.exec("a", "ip", "maddr", "show", "dev", "eth0").stdout
    with probe.Frozen(net, "a"):
        ip(net, "a", "link add busy type bridge",
           *(f"address add 172.16.{n // 250}.{n % 250}/32 dev busy" for n in range(4000)),
           "address add 192.0.2.1/32 dev lo")
    wait_for_route(net, "b", "192.0.2.1", "10.1.1.1")
    assert probe.counters(net, "a")["netlink-overruns"] > 0
    assert net.exec("a", "ip", "maddr", "show", "dev", "eth0").stdout.split().index(GROUPS[0]) == \
        before.split().index(GROUPS[0])
    net.set("--link", "a-b", "--end", "a", "passive=true")
    assert not groups_joined(net, "a", "eth0")
