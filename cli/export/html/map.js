"use strict";
// The map's views, paths and link values, and a filter for long tables. Whatever the network has
// said is only ever set as textContent.
(() => {
  const $ = (id) => document.getElementById(id);

  function add(parent, tag, text, className) {
    const child = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    if (text) child.textContent = text;
    if (className) child.setAttribute("class", className);
    return child;
  }

  for (const box of document.querySelectorAll(".tall")) {
    const rows = [...box.querySelectorAll("tbody")];
    const input = add(box.parentNode, "input", "", "filter");
    Object.assign(input, { type: "search", placeholder: `Filter ${rows.length} rows` });
    input.setAttribute("aria-label", input.placeholder);
    box.before(input);
    input.oninput = () => rows.forEach((row) => {
      row.hidden = !row.textContent.toLowerCase().includes(input.value.toLowerCase());
    });
  }

  // A link has two arcs: 2n from its first end, and 2n + 1 from its second.
  const { ends, views, readings, texts, sources } = JSON.parse($("network").textContent);
  const svg = $("chart"), panel = $("panel");
  const lines = [...$("lines").children];
  const nodes = [...$("nodes").children].map((element) => ({
    element, name: element.querySelector("text").textContent, arcs: [],
    x: +element.dataset.x, y: +element.dataset.y, isLan: element.classList.contains("lan"),
  }));
  ends.forEach((node, arc) => nodes[node].arcs.push(arc));
  const byName = new Map(nodes.map((node, index) => [node.name.toLowerCase(), index]));
  const frame = svg.viewBox.baseVal;
  const whole = { x: 0, y: 0, width: frame.width, height: frame.height };
  let box = whole, view = views[0], link = -1, onPath = new Set(), reached = new Set();

  const chosen = (id) => byName.get($(id).value.trim().toLowerCase());
  // An arc's cost is a number; a text where it is excluded; null where it is not advertised.
  const isUsable = (arc) => typeof view.costs[arc] === "number";
  const costText = (cost) => typeof cost !== "number" ? cost ?? "not advertised"
    : !view.delay ? `${cost}` : cost < 1e3 ? `${cost} us` : cost < 1e6 ? `${cost / 1e3} ms`
      : `${cost / 1e6} s`;

  // Dijkstra over the costs that aslactl has worked out. Each node keeps every best way in.
  function shortestPaths(from) {
    const costs = new Map([[from, 0]]), waysIn = new Map([[from, []]]), open = new Set([from]);
    const overloaded = new Set(view.overloaded);
    while (open.size) {
      let node = -1;
      for (const each of open) if (node < 0 || costs.get(each) < costs.get(node)) node = each;
      open.delete(node);
      if (node !== from && overloaded.has(node)) continue;
      for (const arc of nodes[node].arcs.filter(isUsable)) {
        const next = ends[arc ^ 1], cost = costs.get(node) + view.costs[arc];
        if (cost < (costs.get(next) ?? Infinity)) {
          costs.set(next, cost);
          waysIn.set(next, [arc]);
          open.add(next);
        } else if (cost === costs.get(next) && next !== from) {
          waysIn.get(next).push(arc);
        }
      }
    }
    return { costs, waysIn };
  }

  function addTable(titles, rows) {
    const table = add(add(panel, "div", "", "table"), "table");
    const head = add(add(table, "thead"), "tr");
    titles.forEach((title) => add(head, "th", title));
    return rows.map((cells) => {
      const row = add(add(table, "tbody"), "tr");
      cells.forEach((cell) => add(row, "td", cell, cell.length > 40 ? "long" : ""));
      return row;
    });
  }

  function showPath(from, to) {
    const { costs, waysIn } = shortestPaths(from);
    const title = `${nodes[from].name} to ${nodes[to].name}`;
    if (!costs.has(to)) return add(panel, "h3", `${title}: no path`);
    reached = new Set([to]);
    for (const node of reached) {
      for (const arc of waysIn.get(node)) {
        onPath.add(arc);
        reached.add(ends[arc]);
      }
    }
    const arcs = [];
    for (let node = to; node !== from; node = ends[arcs[0]]) arcs.unshift(waysIn.get(node)[0]);
    add(panel, "h3", `${title}: cost ${costText(costs.get(to))}`);
    if (onPath.size > arcs.length) add(panel, "p", "The map also has the paths of equal cost.");
    addTable(["FROM", "TO", "COST", "TOTAL", ""], arcs.map((arc) => [
      nodes[ends[arc]].name, nodes[ends[arc ^ 1]].name, costText(view.costs[arc]),
      costText(costs.get(ends[arc ^ 1]))])).forEach((row, i) => {
      add(add(row, "td"), "button", "Values").onclick = pickLink.bind(null, arcs[i] >> 1);
    });
  }

  // A reading is a heading, then the titles and rows of a table; or a remark in their place.
  function showLink() {
    for (const arc of [2 * link, 2 * link + 1].filter((each) => !nodes[ends[each]].isLan)) {
      const cost = view.costs[arc] ?? null;
      add(panel, "h3", `${nodes[ends[arc]].name} to ${nodes[ends[arc ^ 1]].name}: ` +
        (typeof cost === "string" ? "excluded by " : cost === null ? "" : "cost ") + costText(cost),
      "link");
      for (const key of view.readings) {
        const parts = readings[key][arc] ?? [];
        const [titles, ...rows] = parts.filter(Array.isArray)
          .map((row) => row.map((n) => texts[n]));
        parts.filter(Number.isInteger).forEach((n) => add(panel, "p", texts[n]));
        if (titles) addTable(titles, rows);
      }
    }
  }

  function paint() {
    const present = new Set(view.present), outside = new Set(view.outside);
    const used = new Set();
    lines.forEach((line, n) => {
      const arcs = [2 * n, 2 * n + 1], usable = arcs.filter(isUsable).length;
      const classes = [["excluded", "half", ""][usable]];
      if (arcs.every((arc) => (view.costs[arc] ?? null) === null)) classes[0] = "absent";
      if (arcs.some((arc) => onPath.has(arc))) classes.push("on-path");
      if (n === link) classes.push("picked");
      line.setAttribute("class", classes.join(" "));
      used.add(classes[0]);
      arcs.forEach((arc, half) => {
        const source = sources[view.sources[nodes[ends[arc]].isLan ? arc ^ 1 : arc]];
        line.children[half + 1].setAttribute("class", usable && source ? source : "");
        if (usable) used.add(source);
      });
    });
    const picked = [chosen("from"), chosen("to")];
    nodes.forEach(({ element }, n) => {
      nodes[n].rank = picked.includes(n) ? 2 : reached.has(n) ? 1 : present.has(n) ? 0 : -1;
      element.classList.toggle("absent", !present.has(n));
      element.classList.toggle("outside", outside.has(n));
      element.classList.toggle("overloaded", view.overloaded.includes(n));
      element.classList.toggle("on-path", reached.has(n));
      element.classList.toggle("picked", picked.includes(n));
      element.classList.forEach((name) => used.add(name));
    });
    svg.classList.toggle("has-path", reached.size > 0);
    for (const key of $("legend").children) key.hidden = !used.has(key.className);
  }

  // Text keeps its size at any zoom. What would cover something more important is left out.
  function label() {
    const { clientWidth, clientHeight } = svg;
    const scale = Math.max(box.width / clientWidth, box.height / clientHeight);
    const taken = [];
    const fits = (x, y, letters, isNeeded) => {
      const width = (3.4 * letters + 4) * scale, height = 14 * scale;
      const isInSight = Math.abs(x - box.x - box.width / 2) < clientWidth * scale / 2 &&
        Math.abs(y - box.y - box.height / 2) < clientHeight * scale / 2;
      return isInSight && (isNeeded || (taken.length < 300 && !taken.some((other) =>
        Math.abs(other.x - x) < other.width + width && Math.abs(other.y - y) < height))) &&
        taken.push({ x, y, width });
    };
    svg.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
    svg.style.setProperty("--scale", scale);
    svg.classList.toggle("far", scale > 4);
    const ranked = [...nodes].sort((a, b) => b.rank - a.rank || b.arcs.length - a.arcs.length);
    for (const node of ranked) {
      node.element.classList.toggle("unnamed", node.rank < (scale < 4 ? 0 : 1) ||
        !fits(node.x, node.y - 15 * scale, node.name.length, node.rank > 1));
    }
    if (scale < 4) nodes.forEach((node) => fits(node.x, node.y, 1, true));
    $("costs").replaceChildren();
    const wanted = lines.flatMap((line, n) =>
      (reached.size ? line.matches(".on-path") : scale < 2) || n === link ? [n] : []);
    for (const n of wanted) {
      const arcs = [2 * n, 2 * n + 1].filter((arc) => isUsable(arc) && !nodes[ends[arc]].isLan &&
        (!reached.size || n === link || onPath.has(arc)))
        .sort((a, b) => nodes[ends[a]].x - nodes[ends[b]].x);
      const text = [...new Set(arcs.map((arc) => costText(view.costs[arc])))].join(" | ");
      const { x, y } = lines[n].dataset;
      if (text && fits(+x, +y, text.length)) {
        const element = add($("costs"), "text", text);
        element.setAttribute("x", x);
        element.setAttribute("y", y);
      }
    }
  }

  function update() {
    const from = chosen("from"), to = chosen("to");
    view = views[$("view").selectedIndex];
    onPath = new Set();
    reached = new Set();
    panel.replaceChildren();
    if (view.remark) add(panel, "p", view.remark);
    for (const id of ["from", "to"]) {
      const name = $(id).value.trim();
      if (name && chosen(id) === undefined) add(panel, "p", `No router is named ${name}.`);
    }
    if (from !== undefined && to !== undefined && from !== to) showPath(from, to);
    if (link >= 0) showLink();
    paint();
    label();
  }

  function pickLink(number) {
    link = number;
    update();
    if (link >= 0) panel.querySelector(".link").scrollIntoView({ block: "nearest" });
  }

  // On a large map, it comes near enough to the chosen routers and their path to read them.
  function frameChoice() {
    update();
    const shown = nodes.filter(({ rank }) => rank > 0);
    if (!shown.length || whole.width < 2 * svg.clientWidth) return;
    const [[x, width], [y, height]] = [["x", svg.clientWidth], ["y", svg.clientHeight]]
      .map(([axis, least]) => {
        const places = shown.map((node) => node[axis]);
        const low = Math.min(...places), high = Math.max(...places);
        const size = Math.max(1.3 * (high - low), least);
        return [(low + high - size) / 2, size];
      });
    box = { x, y, width, height };
    label();
  }

  function zoom(factor, x = box.x + box.width / 2, y = box.y + box.height / 2) {
    factor = Math.min(Math.max(factor, 100 / box.width), 1.5 * whole.width / box.width);
    box = { x: x - (x - box.x) * factor, y: y - (y - box.y) * factor,
      width: box.width * factor, height: box.height * factor };
    label();
  }

  let drag = null;
  const placeOf = (event) =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  svg.onpointerdown = (event) => { drag = { at: placeOf(event), event, hasMoved: false }; };
  svg.onpointermove = (event) => {
    if (!drag || !event.buttons) return;
    drag.hasMoved ||= Math.hypot(event.x - drag.event.x, event.y - drag.event.y) > 4;
    if (!drag.hasMoved) return;
    const { x, y } = placeOf(event);
    box = { ...box, x: box.x + drag.at.x - x, y: box.y + drag.at.y - y };
    label();
  };
  svg.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.8 : 1.25, placeOf(event).x, placeOf(event).y);
  };
  svg.ondblclick = (event) => zoom(0.5, placeOf(event).x, placeOf(event).y);
  svg.onclick = ({ target }) => {
    if (drag?.hasMoved) return;
    const node = nodes.find(({ element }) => element.contains(target));
    if (node && !node.isLan) {
      const isSecond = chosen("from") !== undefined && chosen("to") === undefined;
      $("to").value = "";
      $(isSecond ? "to" : "from").value = node.name;
    }
    pickLink(lines.findIndex((line) => line.contains(target)));
  };
  $("view").onchange = update;
  $("from").onchange = $("to").onchange = frameChoice;
  $("nearer").onclick = () => zoom(0.6);
  $("farther").onclick = () => zoom(1 / 0.6);
  $("reset").onclick = () => {
    $("from").value = $("to").value = "";
    link = -1;
    box = whole;
    update();
  };
  views.forEach(({ title }) => add($("view"), "option", title));
  nodes.forEach(({ name, isLan }) => isLan || (add($("routers"), "option").value = name));
  document.body.classList.add("scripted");
  addEventListener("resize", label);
  if (views.length) update();
})();
