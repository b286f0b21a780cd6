// The controls around the map: the list of communities, the panel of one or of a node, search, filter and replay.
"use strict";
const colouring = net.attributes.filter(({ groups }) => groups), views = [...net.partitions, ...colouring];
const filters = net.attributes.filter(({ kind }) => kind !== "text");
const LISTED = 60, OFFERED = 300;
const VERDICTS = {
  robust: "Robust: tighter than chance explains, and found again when links are missing.",
  fragile: "Fragile: tighter than chance explains, but its borders move when links are missing.",
  chance: "Chance could explain it: a shuffled network has groups that are as tight.",
};
const nodeButton = (node) => button(() => chooseNode(node, true), cut(nameOf(node), 60));
const paragraph = (text, id = "") => Object.assign(element("p", text), { id });
const byLinks = (nodes) => nodes.sort((a, b) => (net.degrees[b] ?? 0) - (net.degrees[a] ?? 0));
const membersOf = (view, group) => everyNode.filter((node) => groupOf(view, node) === group.community || group.central?.some(([own]) => own === node));
// The nodes that pass the filter, or null if there is none.
let passing = null;

function swatch(colour) {
  const made = element("i");
  made.style.background = colour;
  return made;
}

function list(id, title, note, items) {
  const made = Object.assign(element("ol", ...items.map((item) => element("li", ...item))), { id });
  return items.length ? [element("h4", `${title} `, element("small", note)), made] : [];
}

function groupItem(view, group) {
  const doubt = group.verdict && group.verdict !== "robust" ? group.verdict : group.fetched < 0.85 ? "partial" : "";
  const badge = doubt ? Object.assign(element("em", doubt), { className: "badge" }) : "";
  return [swatch(group.colour), button(() => chooseGroup(view, group), cut(group.name, 90)), badge, number(group.size)];
}

// The focus follows into the panel, unless the reader is at another control.
function showPanel(back, title, ...parts) {
  const heading = Object.assign(element("h3", title), { id: "opened", tabIndex: -1 });
  const follows = document.activeElement.closest("aside, #found, #members");
  byId("panel").replaceChildren(back, heading, ...parts);
  byId("panel").hidden = !(byId("legend").hidden = true);
  byId("panel").parentNode.scrollTop = 0;
  if (follows) heading.focus();
}

function colourBy(view) {
  const groups = new Map(view.groups.map((group) => [group.community, group]));
  colours = everyNode.map((node) => groups.get(groupOf(view, node))?.colour ?? net.grey);
}

// Dims all but `nodes`, or all that the filter leaves out.
function light(nodes) {
  lit = nodes ? new Set(nodes.filter((node) => !passing || passing.has(node) || node === state.node)) : passing;
  repaint();
}

function clear() {
  const follows = byId("panel").contains(document.activeElement);
  Object.assign(state, { group: null, node: null, titled: state.view.groups });
  byId("legend").hidden = !(byId("panel").hidden = true);
  if (follows) byId("legend").querySelector("button")?.focus();
  colourBy(state.view);
  showMembers("The nodes that pass the filter", [...(passing ?? [])]);
  light(null);
}

function reset() {
  camera = whole;
  clear();
}

function trustOf(group) {
  const said = group.verdict ? [`${VERDICTS[group.verdict]} Its stability is ${group.stability}.`] : [];
  if (!group.verdict && group.central) said.push("It was not tested against chance.");
  if (group.fetched < 1) said.push(`The crawl has ${group.at_hand} of it: ${Math.floor(100 * group.fetched)}% of its links lead to visited nodes.`);
  if (group.most_lacks) said.push(`Of the unfetched nodes, it links most to ${group.most_lacks}.`);
  return said.join(" ");
}

function chooseGroup(view, group) {
  const members = membersOf(view, group), measures = [count(group.size, "member")], lead = net.partitions[0];
  if (group.central) measures.push(`${count(group.inner_links, "link")} inside`, `${number(group.outer_links)} outside`, `number ${group.community}`);
  const parts = view === lead ? (net.parts?.groups.filter(({ parent }) => parent === group.community) ?? []) : [];
  const parent = view === net.parts && lead.groups.find(({ community }) => community === group.parent);
  const ranked = (rows = []) => rows.map(([node, links]) => [nodeButton(node), number(links)]);
  showPanel(
    parent ? button(() => chooseGroup(lead, parent), `‹ ${cut(parent.name, 40)}`) : button(reset, "‹ All"),
    group.name,
    paragraph(measures.join(" · "), "measures"),
    paragraph(trustOf(group), "trust"),
    button(() => byId("members").querySelector(".scroll").focus(), "Go to the table of members"),
    ...list("evidence", "What sets it apart", "", (group.evidence ?? []).map((text) => [text])),
    ...list("parts", "Its parts", "", parts.map((part) => groupItem(net.parts, part))),
    ...list("central", "Most central", net.directed ? "links from members" : "neighbours inside", ranked(group.central)),
    ...list("bridges", "Bridges", "neighbours outside", ranked(group.bridges)),
  );
  Object.assign(state, { group, node: null, titled: parts.length ? parts : [group] });
  colourBy(parts.length ? net.parts : view);
  if (members.length) camera = framing(members);
  light(members);
  showMembers(`Members of “${group.name}”${passing ? " that pass the filter" : ""}`, [...lit]);
}

function facts(node) {
  const rows = net.labels[node] ? [["id", net.ids[node]]] : [];
  if (node >= net.visited) return [...rows, ["state", "seen, and not fetched"]];
  rows.push(["neighbours", number(net.degrees[node])]);
  if (net.directed) rows.push(["links received", number(net.received[node])]);
  if (net.visits) rows.push(["visit", `${number(net.order[node] + 1)} of ${number(net.visits)}${net.seeds.includes(node) ? ", a seed" : ""}`]);
  for (const view of net.partitions) {
    const own = view.of[node], group = view.groups.find(({ community }) => community === own);
    const open = () => (showView(views.indexOf(view)), chooseGroup(view, group));
    rows.push([view.name, group ? button(open, group.name) : own < 0 ? "in no community" : `community ${own}`]);
  }
  const told = net.attributes.map((attribute) => [attribute.name, valueOf(attribute, node)]).filter(([, value]) => value);
  return [...rows, ...told.map(([name, value]) => [name, webAddress(value) ? link(webAddress(value), value) : value])];
}

function neighbourList(id, title, nodes) {
  const items = byLinks([...nodes]).slice(0, LISTED).map((other) => [swatch(colours[other]), nodeButton(other), other < net.visited ? "" : "frontier"]);
  return list(id, title, nodes.length > LISTED ? `the ${LISTED} best-linked of ${number(nodes.length)}` : "on the map", items);
}

function chooseNode(node, goThere) {
  if (node >= net.visited && !state.frontier) byId("frontier").click();
  if (!shown(node)) replayTo(net.visits);
  colourBy(state.view);
  // The page does not know which way a link to the frontier runs.
  const others = neighboursOf(node), visited = (other) => other < net.visited, page = pageOf(node);
  const lists = net.directed && visited(node)
    ? [["outgoing", "Links to", outgoing[node].filter(visited)], ["incoming", "Linked from", incoming[node]], ["neighbours", "In the frontier", others.filter((other) => !visited(other))]]
    : [["neighbours", "Neighbours", others]];
  showPanel(
    button(reset, "‹ All"),
    nameOf(node),
    page ? element("p", link(page, "Open its page")) : "",
    element("dl", ...facts(node).flatMap(([name, value]) => [element("dt", name), element("dd", value)])),
    ...lists.flatMap((entry) => neighbourList(...entry)),
  );
  Object.assign(state, { group: null, node });
  if (goThere) camera = framing([node, ...others].filter(shown));
  light([...byLinks(others).reverse(), node]);
}

function showView(index) {
  const view = (state.view = views[index]), groups = new Map(view.groups.map((group) => [group.community, group]));
  byId("colour").selectedIndex = index;
  for (const group of view.groups) group.appears = Infinity;
  for (let node = 0; node < net.visited; node++) {
    const group = groups.get(groupOf(view, node));
    if (group) group.appears = Math.min(group.appears, appears[node]);
  }
  const items = view.groups.map((group) => groupItem(view, group)), alone = view.alone ?? 0, rest = view.count - alone - items.length;
  if (rest) items.push([swatch(net.grey), element("span", count(rest, "smaller one"))]);
  if (alone) items.push([swatch(net.grey), element("span", count(alone, "lone node"))]);
  byId("legend").replaceChildren(...items.map((item) => element("li", ...item)));
  return state.node === null ? clear() : chooseNode(state.node, false);
}

const folded = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

// Whole names come first, then parts of names, and then attributes. In those, the words may stand in any order.
function matches(wanted) {
  const words = wanted.split(/[\s,]+/), found = [[], [], []];
  const fitting = net.attributes.map((attribute) => (attribute.folded ??= attribute.values.map(folded)).map((value) => words.every((word) => value.includes(word))));
  (net.folded ??= everyNode.map((node) => [net.ids[node], net.labels[node]].map(folded))).forEach((names, node) => {
    if (names.includes(wanted)) found[0].push(node);
    else if (names.some((name) => name.includes(wanted))) found[1].push(node);
    else if (net.attributes.some(({ codes }, at) => fitting[at][codes[node]])) found[2].push(node);
  });
  return found.flatMap(byLinks);
}

function search() {
  const text = byId("search").value.trim(), hits = text ? matches(folded(text)) : [];
  const all = () => (clear(), light(hits), showMembers(`The nodes that match “${text}”`, hits));
  const rest = hits.length > 1 ? button(all, `Show all ${number(hits.length)}`) : hits.length ? "" : "No node on the map matches.";
  byId("found").replaceChildren(...(text ? [...hits.slice(0, 6).map(nodeButton), rest] : []));
}

const itemsOf = (attribute, value) => (attribute.kind === "list" ? value.split("; ") : [value]);

// Offers a range for numbers and for the years of dates, and otherwise the commonest values.
function chooseFilter() {
  const attribute = filters[byId("filter").value], ranged = attribute?.kind === "number";
  byId("filter-range").hidden = !ranged;
  byId("filter-value").hidden = !attribute || ranged;
  if (ranged) {
    const numbers = attribute.values.map(parseFloat).sort((a, b) => a - b);
    [byId("filter-from").value, byId("filter-to").value] = [numbers[0], numbers.at(-1)];
  } else if (attribute) {
    const uses = new Map();
    for (const code of attribute.codes) for (const item of code < 0 ? [] : itemsOf(attribute, attribute.values[code])) uses.set(item, (uses.get(item) ?? 0) + 1);
    const offered = [...uses].sort((a, b) => b[1] - a[1]).slice(0, OFFERED);
    byId("filter-value").replaceChildren(...offered.map(([item, times]) => new Option(`${cut(item, 50)} (${number(times)})`, item)));
  }
  applyFilter();
}

function applyFilter() {
  const attribute = filters[byId("filter").value], [from, to] = ["filter-from", "filter-to"].map((id) => byId(id).valueAsNumber);
  const passes = (value) => (attribute.kind === "number" ? !(parseFloat(value) < from || parseFloat(value) > to) : itemsOf(attribute, value).includes(byId("filter-value").value));
  const kept = attribute?.values.map(passes);
  passing = attribute ? new Set(everyNode.filter((node) => kept[attribute.codes[node]])) : null;
  if (state.group) chooseGroup("parent" in state.group ? net.parts : state.view, state.group);
  else clear();
}

function replayTo(visits) {
  byId("replay").value = state.upTo = visits;
  byId("visits").textContent = `${number(visits)} of ${count(net.visits, "visit")}`;
  repaint();
}

const onKey = (id, key, action) => byId(id).addEventListener("keydown", (event) => event.key === key && action());

let playing = 0;
function stop() {
  playing = cancelAnimationFrame(playing);
  byId("play").textContent = "Replay";
}

function play() {
  const from = state.upTo < net.visits ? state.upTo : 0, began = performance.now(), pace = Math.max(net.visits / 15000, 0.006);
  byId("play").textContent = "Pause";
  (function step() {
    replayTo(Math.min(net.visits, from + 1 + Math.floor((performance.now() - began) * pace)));
    if (state.upTo < net.visits) playing = requestAnimationFrame(step);
    else stop();
  })();
}

for (const [label, some] of [["Partitions", net.partitions], ["Attributes", colouring]]) {
  if (some.length) byId("colour").append(Object.assign(element("optgroup", ...some.map(({ name }) => element("option", name))), { label }));
}
byId("colour").onchange = ({ target }) => showView(target.selectedIndex);
byId("filtering").hidden = !filters.length;
byId("filter").append(...filters.map(({ name }, at) => new Option(name, at)));
byId("filter").onchange = chooseFilter;
for (const id of ["filter-value", "filter-from", "filter-to"]) byId(id).oninput = applyFilter;
byId("search").oninput = search;
onKey("search", "Enter", () => byId("found").querySelector("button")?.click());
byId("whole").onclick = reset;
byId("frontier").parentNode.hidden = total === net.visited;
byId("frontier").onchange = ({ target }) => ((state.frontier = target.checked), fitCanvas());
byId("replay").parentNode.hidden = !net.visits;
byId("replay").max = net.visits;
byId("replay").oninput = ({ target }) => (stop(), replayTo(target.valueAsNumber));
byId("play").onclick = () => (playing ? stop() : play());
canvas.addEventListener("pick", ({ detail }) => (detail === null ? clear() : chooseNode(detail, false)));
replayTo(net.visits);
showView(0);
onKey("explorer", "Escape", reset);
new ResizeObserver(() => (canvas.clientWidth !== width || canvas.clientHeight !== height) && fitCanvas()).observe(canvas);
