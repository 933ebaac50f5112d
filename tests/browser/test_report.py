"""The HTML report in Chromium. Run by `make check-browser`."""

import base64
import os
import pathlib
import random
import shutil
import sys

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "cli"))
import wire as w  # noqa: E402
from ctl import database, network  # noqa: E402


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "window-size=1280,1400", f"user-data-dir={tmp_path_factory.mktemp('profile')}",
                 *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument("--" + flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        browser.get(path.as_uri())

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def view(self, title):
        menu = Select(self.one("#view"))
        menu.select_by_index([title in option.text for option in menu.options].index(True))

    def type_ends(self, *names):
        for field, name in zip(("#from", "#to"), names):
            self.one(field).send_keys(Keys.CONTROL, "a", Keys.NULL, name, Keys.TAB)

    def click_at(self, element):
        """With the mouse, at the point that the element names."""
        x, y = self.browser.execute_script("""
            const [element] = arguments, svg = element.closest("svg");
            svg.scrollIntoView();
            const at = new DOMPoint(element.dataset.x, element.dataset.y)
                .matrixTransform(svg.getScreenCTM());
            return [Math.round(at.x), Math.round(at.y)];""", element)
        actions = ActionChains(self.browser)
        actions.w3c_actions.pointer_action.move_to_location(x, y).click()
        actions.perform()


@pytest.fixture
def page(browser, tmp_path):
    def load(capture):
        (tmp_path / "report.html").write_bytes(capture.run("export --format html").octets)
        return Page(browser, tmp_path / "report.html")

    yield load
    assert browser.get_log("browser") == []
    assert browser.execute_script('return performance.getEntriesByType("resource")') == []


def values(te_metric, delay, *groups):
    return w.te_metric(te_metric) + w.asla("X", w.min_max_delay(delay, delay),
                                           w.admin_groups(*groups))


TAKES_PART = w.capability(w.tlv(19, b"\0\x80"))
DEFINES = w.capability(w.flex_definition(128, w.tlv(1, w.group_words([1])), metric=1))
SQUARE = network([(1, 2, 10, values(50, 900)), (2, 4, 10, values(50, 900, 1)),
                  (1, 3, 20, values(5, 700)), (3, 4, 20, values(5, 800))],
                 {1: TAKES_PART + DEFINES, 2: TAKES_PART, 3: TAKES_PART, 4: TAKES_PART})


def test_two_clicks_give_a_path_and_each_view_its_own(page):
    report = page(SQUARE)
    routers = report.all("#nodes g")
    report.click_at(routers[0])
    report.click_at(routers[3])
    for title, cost, via in [("IGP", "20", "r2"), ("sr-policy", "10", "r3"),
                             ("flex-algo 128", "1.5 ms", "r3")]:
        report.view(title)
        assert report.one("#panel h3").text == f"r1 to r4: cost {cost}"
        assert [name.text for name in report.all("#nodes .on-path text")] == ["r1", via, "r4"]
    assert len(report.all("#lines .excluded")) == 1 and "excluded" in report.one("#legend").text
    report.one("#reset").click()
    assert not report.all(".on-path") and report.one("#panel").text == ""


def test_a_link_shows_what_explain_says(page):
    report = page(SQUARE)
    report.view("flex-algo 128")
    report.click_at(report.all("#lines g")[2])
    shown = " ".join(report.one("#panel").text.split())
    assert "r2 to r4: excluded by exclude-any" in shown
    for ends in "r2 r4", "r4 r2":
        assert SQUARE.run(f"explain {ends} --app flex-algo").prose in shown


def random_network(dice):
    """With a LAN, an overloaded router, and links that are parallel, uneven or one-way."""
    tlvs = {n: [w.hostname(f"r{n}"), TAKES_PART * (n != 5), DEFINES * (n == 1)]
            for n in range(1, 13)}

    def link(near, far):
        tlvs[near].append(w.neighbor(
            far, dice.randrange(1, 9), w.link_ids(dice.randrange(1 << 30)),
            values(dice.randrange(1, 9), dice.randrange(1, 40), *[1] * (dice.random() < .1))))

    for a, b in (dice.sample(range(1, 13), 2) for _ in range(22)):
        link(a, b)
        if dice.random() < .9:
            link(b, a)
    for member in 1, 6, 9:
        link(member, (1, 1))
    return database(w.lsp((1, 1), *(w.neighbor(n, 0) for n in (1, 6, 9))),
                    *(w.lsp(n, *tlvs[n], flags=7 if n == 3 else 3) for n in tlvs))


@pytest.mark.parametrize("seed", range(2))
def test_every_path_costs_what_show_spf_says(page, seed):
    capture = random_network(random.Random(seed))
    report = page(capture)
    for title, options in [("IGP", ""), ("lfa", "--app lfa"), ("flex-algo 128", "--algorithm 128")]:
        report.view(title)
        for root in range(1, 13):
            tree = capture.json(f"show spf --root r{root} {options}", status=None)
            costs = {row["node"]: row["cost"] for row in tree.get("nodes", [])}
            others = [n for n in range(1, 13) if n != root]
            shown = report.browser.execute_script("""return arguments[1].map((n) => {
                const [from, to] = ["from", "to"].map((id) => document.getElementById(id));
                [from.value, to.value] = [`r${arguments[0]}`, `r${n}`];
                to.dispatchEvent(new Event("change"));
                return document.querySelector("#panel h3").textContent; });""", root, others)
            assert [text.split(": ")[1].removesuffix(" us") for text in shown] == [
                f"cost {costs[w.node_text(n)]}" if w.node_text(n) in costs else "no path"
                for n in others], (title, root)


def test_text_from_the_network_stays_text(page):
    names = ['</script><img src=x onerror="window.ran=1">', "<!--<script>&amp;'\"</title></svg>"]
    report = page(database(*(w.lsp(n, w.hostname(name), w.neighbor(3 - n, 10, values(1, 1)))
                             for n, name in enumerate(names, 1))))
    report.type_ends(*names)
    report.one("#panel button").click()
    assert report.one("#panel h3").text == f"{names[0]} to {names[1]}: cost 10"
    assert all(name in report.one("#stages").text for name in names)
    assert not report.all("img") and len(report.all("script")) == 2
    assert report.browser.execute_script("return window.ran") is None


def test_without_scripts_the_tables_and_the_map_remain(page, browser):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    try:
        report = page(network([(n, n + 1, 10, w.asla("", w.delay(1))) for n in (1, 2, 3)]))
        assert not report.one("#controls").is_displayed()
        assert [name.text for name in report.all("#nodes text")] == ["r1", "r2", "r3", "r4"]
        assert all(report.one(f"#{section} table").is_displayed()
                   for section in ("stages", "findings", "failures"))
    finally:
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})


def test_a_large_map_is_searched_zoomed_and_printed_whole(page, browser):
    report = page(database(*(w.lsp(n, w.hostname(f"r{n}"), *(
        w.neighbor((n + step - 1) % 300 + 1, 10) for step in (-20, -1, 1, 20)))
        for n in range(1, 301))))
    report.type_ends("R7", "r48")
    assert report.one("#panel h3").text == "r7 to r48: cost 30"
    named = {name.text for name in report.all("#nodes g:not(.unnamed) text")}
    assert {"r7", "r48"} < named and len(named) < 150
    report.one("#nearer").click()
    assert len(report.all("#nodes g:not(.unnamed)")) < len(named)
    report.one("#stages .filter").send_keys("r299")
    assert len(report.all("#stages tbody:not([hidden])")) == 1
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        assert browser.execute_script("""return [...document.querySelectorAll(".table")]
            .every((box) => box.scrollHeight <= box.clientHeight + 1)""")
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert base64.b64decode(browser.print_page()).startswith(b"%PDF")
