// The controls around the map: the legend, the panel of a community or a node, the search and the replay.
"use strict";
const views = [...net.partitions, ...net.attributes];
const number = (value) => value.toLocaleString("en");
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
const LISTED = 60;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const button = (onclick, ...children) => Object.assign(element("button", ...children), { onclick });
const nodeButton = (node) => button(() => chooseNode(node, true), cut(nameOf(node), 60));

function swatch(colour) {
  const made = element("i");
  made.style.background = colour;
  return made;
}

function list(id, title, note, items) {
  const made = Object.assign(element("ol", ...items.map((item) => element("li", ...item))), { id });
  return items.length ? [element("h4", `${title} `, element("small", note)), made] : [];
}

function showPanel(title, ...parts) {
  const heading = Object.assign(element("h3", title), { id: "opened" });
  byId("panel").replaceChildren(button(reset, "‹ Legend"), heading, ...parts);
  byId("panel").hidden = !(byId("legend").hidden = true);
}

function clear() {
  state.group = state.node = lit = null;
  byId("legend").hidden = !(byId("panel").hidden = true);
  repaint();
}

function reset() {
  camera = whole;
  clear();
}

function chooseGroup(group) {
  const leaders = (group.central ?? []).map(([node]) => node);
  const members = everyNode.filter((node) => groupOf(state.view, node) === group.community || leaders.includes(node));
  const share = (value) => (value === null ? "undefined" : value.toPrecision(2)), measures = [count(group.size, "member")];
  if (group.central) {
    measures.push(`${count(group.inner_links, "link")} inside`, `${number(group.outer_links)} outside`);
    measures.push(`density ${share(group.density)}`, `conductance ${share(group.conductance)}`, `community ${group.community}`);
  }
  if (group.verdict) measures.push(`${group.verdict} (stability ${group.stability})`);
  if (group.at_hand) measures.push(`${group.at_hand} fetched`);
  const ranked = (rows = []) => rows.map(([node, links]) => [nodeButton(node), number(links)]);
  showPanel(
    group.name,
    Object.assign(element("p", measures.join(" · ")), { id: "measures" }),
    ...list("central", "Most central", net.directed ? "links from members" : "neighbours inside", ranked(group.central)),
    ...list("bridges", "Bridges", "neighbours outside", ranked(group.bridges)),
  );
  Object.assign(state, { group, node: null });
  lit = new Set(members);
  if (members.length) camera = framing(members);
  repaint();
}

function facts(node) {
  const rows = net.labels[node] ? [["id", net.ids[node]]] : [];
  if (node >= net.visited) return [...rows, ["state", "seen, and not fetched"]];
  rows.push(["neighbours", number(net.degrees[node])]);
  if (net.directed) rows.push(["links received", number(net.received[node])]);
  if (net.visits) rows.push(["visit", `${number(net.order[node] + 1)} of ${number(net.visits)}`]);
  for (const view of net.partitions) {
    const own = view.of[node], group = view.groups.find(({ community }) => community === own);
    const open = () => (showView(views.indexOf(view)), chooseGroup(group));
    rows.push([view.name, group ? button(open, group.name) : own < 0 ? "in no community" : `community ${own}`]);
  }
  return [...rows, ...net.attributes.filter(({ codes }) => codes[node] >= 0).map(({ name, values, codes }) => [name, values[codes[node]]])];
}

function chooseNode(node, goThere) {
  if (node >= net.visited && !state.frontier) byId("frontier").click();
  if (!shown(node)) replayTo(net.visits);
  const others = [...neighbours[node]].sort((a, b) => (net.degrees[b] ?? 0) - (net.degrees[a] ?? 0));
  const items = others.slice(0, LISTED).map((other) => [swatch(colours[other]), nodeButton(other), other < net.visited ? "" : "frontier"]);
  showPanel(
    nameOf(node),
    element("dl", ...facts(node).flatMap(([name, value]) => [element("dt", name), element("dd", value)])),
    ...list("neighbours", "Neighbours", others.length > LISTED ? `the ${LISTED} best-linked` : "on the map", items),
  );
  Object.assign(state, { group: null, node });
  lit = new Set([...others.reverse(), node]);
  if (goThere) camera = framing([...lit].filter(shown));
  repaint();
}

function showView(index) {
  const view = (state.view = views[index]), groups = new Map(view.groups.map((group) => [group.community, group]));
  byId("colour").selectedIndex = index;
  colours = everyNode.map((node) => groups.get(groupOf(view, node))?.colour ?? net.grey);
  for (const group of view.groups) group.appears = Infinity;
  for (let node = 0; node < net.visited; node++) {
    const group = groups.get(groupOf(view, node));
    if (group) group.appears = Math.min(group.appears, appears[node]);
  }
  const items = view.groups.map((group) => [swatch(group.colour), button(() => chooseGroup(group), cut(group.name, 90)), number(group.size)]);
  if (view.count > items.length) items.push([swatch(net.grey), element("span", `${number(view.count - items.length)} smaller ones`), ""]);
  byId("legend").replaceChildren(...items.map((item) => element("li", ...item)));
  return state.node === null ? clear() : chooseNode(state.node, false);
}

function search() {
  const wanted = byId("search").value.trim().toLowerCase(), exact = [], partial = [];
  if (!wanted) return byId("found").replaceChildren();
  net.ids.forEach((id, node) => {
    const names = [id.toLowerCase(), net.labels[node].toLowerCase()];
    if (names.some((name) => name.includes(wanted))) (names.includes(wanted) ? exact : partial).push(node);
  });
  const hits = [...exact, ...partial.sort((a, b) => (net.degrees[b] ?? 0) - (net.degrees[a] ?? 0))];
  const rest = hits.length > 8 ? `and ${number(hits.length - 8)} more` : hits.length ? "" : "No node on the map matches.";
  byId("found").replaceChildren(...hits.slice(0, 8).map(nodeButton), rest);
}

function replayTo(visits) {
  byId("replay").value = state.upTo = visits;
  byId("visits").textContent = `${number(visits)} of ${count(net.visits, "visit")}`;
  repaint();
}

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

for (const [label, some] of [["Partitions", net.partitions], ["Attributes", net.attributes]]) {
  if (some.length) byId("colour").append(Object.assign(element("optgroup", ...some.map(({ name }) => element("option", name))), { label }));
}
byId("colour").onchange = ({ target }) => showView(target.selectedIndex);
byId("search").oninput = search;
byId("search").onkeydown = ({ key }) => key === "Enter" && byId("found").querySelector("button")?.click();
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
keepDrawn(canvas, fitCanvas);
