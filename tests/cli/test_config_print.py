"""aslad --check --print."""

import re
import subprocess

import pytest

from ctl import ASLACTL, SOURCE

SHORTEST = 'net = "49.0001.0000.0000.0001.00"; interfaces = ({ name = "eth0"; te = {}; });'
# Every key, with no default value, in the order and the form in which they are printed.
EVERYTHING = r"""
net = ["49.0001.0000.0000.0007.00", "49.0002.0000.0000.0007.00"];
hostname = "zürich \"1\""; router-id = "192.0.2.1"; ipv6-router-id = "2001:db8::1";
level = "1-2"; listen-only = false; ipv6 = true; multi-topology = true; overload = true;
overload-on-startup = "12345678901us"; startup-wait = "7s"; graceful-restart = true;
migration = { stage = "asla-only"; lfa = "use-asla"; user-63 = "legacy-flag"; };
rules = "draft-06"; multi-part = [22, 25, 141];
level-1-authentication = ({ algorithm = "hmac-md5"; key-file = "FOLDER/key"; });
level-2-authentication = ({ algorithm = "hmac-sha-256"; key-id = 7; key-file = "FOLDER/key"; });
accept-unsigned-snps = true; purge-origin = false; lsp-size = 1400; lsp-lifetime = "600s";
lsp-refresh = "100s"; lsp-generation-interval = "7ms";
spf-delay = { initial = "1ms"; short = "2ms"; long = "3ms"; time-to-learn = "4ms";
              holddown = "5ms"; };
flooding = { burst = 3; lsp-interval = "33us"; receive-window = 9; retransmit-interval = "2s"; };
limits = { lsps = 99; database-size = "16GiB"; lan-neighbors = 8; redistributed = 5; };
prefixes = ({ prefix = "::/0"; metric = 4261412864; level = "1"; },
            { prefix = "10.8.0.0/16"; metric = 1; algorithm = 130; summary = true;
              tags = [9, 1]; });
redistribute = (
  { protocol = "static"; within = ["0.0.0.0/0"]; metric = 20; level = "2"; external = false;
    tags = [7]; },
  { protocol = 77; metric = 0; level = "1-2"; external = true; tags = []; });
leak-to-level-1 = ["10.0.0.0/8"]; keep-in-area = ["2001:db8::/32"];
ignore-attached = true; repeated-metric = "first";
install-routes = false; route-table = 4294967295; route-priority = 20;
admin-group-names = { red = 0; far = 1023; };
spf-hook = { command = ["/bin/hook", "a\x5cb\x0a\xff"]; applications = ["lfa", "user-1"];
             flex-algos = true; metric = "generic-200"; timeout = "1500ms"; };
lfa = { exclude-any = ["red"]; include-any = [1]; include-all = [2, "far"]; };
fast-reroute = "ti-lfa"; microloop-delay = "300ms";
flex-algo = {
  definitions = (
    { algorithm = 128; priority = 1; metric = "bandwidth"; exclude-any = [1]; include-any = [2];
      include-all = [3]; exclude-reverse = [4]; include-any-reverse = [5];
      include-all-reverse = [6]; exclude-srlgs = [7]; min-bandwidth = "1G"; max-delay = "0s";
      reference-bandwidth = "1T"; granularity = "20G"; interface-group = true; },
    { algorithm = 255; priority = 2; metric = "bandwidth"; prefix-metric = true;
      bandwidth-thresholds = ({ bandwidth = "10G"; metric = 100; },
                              { bandwidth = "30G"; metric = 50; });
      interface-group = false; });
  lab-participation = [128]; participation = [129]; ip-participation = [130];
  tables = ({ algorithm = 129; table = 7; }); };
segment-routing = {
  srgb = [[100, 199], [16, 20]]; srlb = [1048000, 1048575];
  sids = ({ prefix = "192.0.2.1/32"; index = 104; algorithm = 129; last-hop = "explicit-null";
            anycast = true; });
  locators = ({ prefix = "2001:db8:81::/48"; algorithm = 129; metric = 3; }); install = false; };
interfaces = (
  { name = "eth0"; network = "point-to-point"; level = "2"; passive = false; ipv4 = false;
    ipv6 = true; advertise-prefixes = false;
    metric = 16777215; priority = 0; hello-interval = "50ms"; hello-multiplier = 9;
    hello-padding = false; csnp-interval = "11s"; bfd = { interval = "20ms"; multiplier = 5; };
    authentication = ({ algorithm = "clear-text"; key-file = "FOLDER/key"; });
    migration = { rsvp-te = "advertise-both"; };
    te = { applications = ["rsvp-te", "any"]; carrier = "neighbor-attributes";
           admin-groups = []; max-bandwidth = "12345678901bps"; max-reservable-bandwidth = "8G";
           te-metric = 0; generic-metrics = ({ type = 3; value = 1; }, { type = 255; value = 2; });
           delay = "1500us"; loss = "0.000003%"; srlgs = [4294967295];
           anomalous = ["delay", "loss"];
           measure = { probe = true; port = 8620; advertise = ["delay"]; interval = "50ms";
                       timeout = "2s"; period = "7s"; update-interval = "9s";
                       threshold = "20.000000%"; suppress = "1.000000%"; resolution = "5us";
                       anomalous-above = "20ms";
                       reuse-below = "10ms"; anomalous-loss = "2.000000%"; };
           max-bandwidth-except = ["user-2"];
           overrides = ({ applications = ["user-2"]; srlgs = []; }); };
    members = ({ id = 4294967295; name = "eth9"; }, { id = 2; te = { applications = ["rsvp-te"];
      unreserved-bandwidth = ["8G", "7G", "6M", "5M", "4k", "3k", "2bps", "0bps"]; }; }); },
  { name = "eth1"; network = "broadcast"; level = "1-2"; passive = true; ipv4 = true;
    ipv6 = false; metric = 0; priority = 64; hello-interval = "3s"; hello-multiplier = 3;
    hello-padding = true; csnp-interval = "10s";
    te = { applications = ["flex-algo"]; min-max-delay = ["1ms", "2s"]; delay-variation = "3us";
           residual-bandwidth = "1G"; available-bandwidth = "2G"; utilized-bandwidth = "3G";
           max-bandwidth = "auto"; };
    inter-as = { remote-as = 4294967295; remote-asbr = ["192.0.2.9", "2001:db8::9"];
                 remote-address = "198.51.100.2"; }; });
"""


@pytest.fixture
def printed(tmp_path):
    def run(text, warning=""):
        (tmp_path / "key").write_text("hunter2\n")
        (tmp_path / "a.conf").write_text(text)
        done = subprocess.run([ASLACTL.with_name("aslad"), "--check", "--print", "-c", "a.conf"],
                              capture_output=True, text=True, cwd=tmp_path)
        assert done.returncode == 0 and bool(done.stderr) == bool(warning), done.stderr
        assert warning in done.stderr and "hunter2" not in done.stdout
        return done.stdout
    return run


def tokens(text):
    return re.findall(r'"(?:[^"\\]|\\.)*"|[\w-]+|\S', text)


def test_every_setting_comes_back_as_it_was_given(printed, tmp_path):
    given = EVERYTHING.replace("FOLDER", str(tmp_path.resolve()))
    assert tokens(printed(given)) == tokens(given)
    for switch in ("listen-only = true;", "ipv6 = false;"):
        assert switch in printed(switch + SHORTEST)


def test_that_file_has_every_key_that_is_read():
    sources = "".join(path.read_text() for path in (SOURCE / "common/config").glob("*.c"))
    keys = set(re.findall(r'keys_(?:get|require)\(&?\w+,\s*"([\w-]+)"', sources))
    assert len(keys) > 70
    assert keys - set(tokens(EVERYTHING)) == {"key"}


@pytest.mark.parametrize("text", [SHORTEST, (SOURCE / "etc/aslad.conf").read_text()],
                         ids=["shortest", "example"])
def test_defaults_are_filled_in_and_load_again(printed, text):
    shown = printed(text)
    assert 'lsp-refresh = "900s";' in shown and 'hello-interval = "3s";' in shown
    assert "burst" not in shown, "to give it would stop the pace from adapting"
    assert printed(shown) == shown


def test_a_key_is_left_out_and_its_stand_in_draws_a_warning(printed):
    shown = printed('authentication = { algorithm = "hmac-md5"; key = "hunter2"; };' + SHORTEST)
    assert printed(shown, warning="put the real key") == shown


def test_a_key_file_is_named_so_that_it_is_found_from_anywhere(printed, tmp_path):
    shown = printed('authentication = { algorithm = "hmac-md5"; key-file = "key"; };' + SHORTEST)
    assert f'key-file = "{tmp_path.resolve()}/key";' in shown


@pytest.mark.parametrize("rate", ["1", "999", "123456789012345678", "3e38"])
def test_no_digit_of_a_rate_is_lost(printed, rate):
    shown = printed(SHORTEST.replace("{};", f'{{ max-bandwidth = "{rate}bps"; }};'))
    assert float(re.search(r'max-bandwidth = "(.*?)bps"', shown)[1]) == float(rate)
    assert printed(shown) == shown
