"""What a controller would build from the lines of `watch --snapshot`, and nothing else."""

import json
from typing import Any

Row = dict[str, Any]


def in_order(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: json.dumps(row, sort_keys=True))


class Mirror:
    """It also checks that each event's `old` is the `new` of the one before."""

    def __init__(self) -> None:
        self.links: dict[str, Row] = {}
        self.values: dict[tuple[str, str], Row] = {}
        self.findings: list[Row] = []
        self.events: list[Row] = []

    def take(self, line: str | bytes) -> Row:
        event = json.loads(line)
        assert event["time"] > 1e9
        self.events.append(event)
        if event["event"] == "link":
            self.change(self.links, event["link"], event)
        elif event["event"] == "value":
            assert event["link"] in self.links
            self.change(self.values, (event["application"], event["link"]), event)
        elif event["event"] == "finding":
            finding = {k: v for k, v in event.items() if k not in ("event", "time", "change")}
            {"raised": self.findings.append, "cleared": self.findings.remove}[event["change"]](
                finding)
        return event

    @staticmethod
    def change(table: dict[Any, Row], key: object, event: Row) -> None:
        assert table.pop(key, None) == event["old"] != event["new"]
        if event["new"] is not None:
            table[key] = event["new"]

    def ted(self, app: str) -> list[Row]:
        """The links of `show ted --app`, through in_order."""
        return in_order([{**link, **self.values.get((app, key), {})}
                         for key, link in self.links.items()])
