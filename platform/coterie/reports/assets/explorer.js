// The map of communities, the panel of one community, and the search for a node.
"use strict";
const { ids, labels, degrees, partitions } = report.explorer;
const state = { view: partitions[0], opened: 0, node: null };
const nameOf = (node) => (node < 0 ? "" : labels[node] || ids[node]);
const titleOf = (community) => community.name || `Community ${community.community}`;
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const hidden = (range) => ({ visible: false, fixedrange: true, range });
const noMargin = { l: 0, r: 0, t: 0, b: 0 };

function element(tag, text, onclick) {
  return Object.assign(document.createElement(tag), { textContent: text, onclick });
}

function lines(pairs, color, width) {
  const along = (axis) => pairs.flatMap(([from, to]) => [from[axis], to[axis], null]);
  return { x: along(0), y: along(1), mode: "lines", line: { color, width }, hoverinfo: "skip" };
}

function drawMap() {
  const { communities, links } = state.view, side = byId("map").clientWidth;
  const diameters = communities.map(({ disc }) => disc[2] * side);
  const ties = links.map(([a, b, weight]) => {
    const color = a === state.opened || b === state.opened ? "rgba(27,39,51,.5)" : "rgba(135,148,161,.25)";
    return lines([[communities[a].disc, communities[b].disc]], color, 0.5 + (6 * weight) / links[0][2]);
  });
  const text = communities.map((community, at) => {
    const hub = nameOf(community.members[0]).replace(/^\d+$/, "node $&");
    const name = community.name || hub, number = `<b>${community.community}</b>`;
    if (diameters[at] < 54) return diameters[at] < 13 ? "" : number;
    return `${number}<br>${plain(cut(name, Math.floor(diameters[at] / 6.2)))}`;
  });
  const tint = (hex) => `rgb(${[1, 3, 5].map((at) => Math.round(140 + 0.45 * parseInt(hex.slice(at, at + 2), 16)))})`;
  const discs = {
    x: communities.map(({ disc }) => disc[0]),
    y: communities.map(({ disc }) => disc[1]),
    mode: "markers+text",
    text,
    textfont: { size: diameters.map((size) => (size < 26 ? 8 : size < 90 ? 10 : 12)) },
    hovertext: communities.map((community) => `${plain(titleOf(community))}: ${count(community.size, "member")}`),
    hoverinfo: "text",
    marker: {
      size: diameters,
      opacity: 1,
      color: communities.map((_, at) => tint(colour(at))),
      line: {
        color: communities.map((_, at) => (at === state.opened ? "#1b2733" : colour(at))),
        width: communities.map((_, at) => (at === state.opened ? 3 : 1.5)),
      },
    },
  };
  const layout = { height: side, margin: noMargin, xaxis: hidden([-1, 1]), yaxis: hidden([-1, 1]), dragmode: false };
  return plot(byId("map"), [...ties, discs], layout);
}

function drawMembers() {
  const { members, points, inside, outside, links } = state.view.communities[state.opened];
  const at = (member) => points.slice(2 * member, 2 * member + 2), width = byId("members").clientWidth;
  const pairs = Array.from({ length: links.length / 2 }, (_, link) => [at(links[2 * link]), at(links[2 * link + 1])]);
  // Names go to the chosen node and then the most central, as long as they do not run into each other.
  const named = [], chosen = members.indexOf(state.node);
  const half = (member) => (Math.min(nameOf(members[member]).length, 22) * 4400) / width;
  for (const member of [...(chosen < 0 ? [] : [chosen]), ...members.keys()]) {
    const clear = (other) => Math.abs(at(member)[0] - at(other)[0]) > half(member) + half(other) || Math.abs(at(member)[1] - at(other)[1]) > 60;
    if (named.length < (members.length > 40 ? 8 : 40) && named.every(clear)) named.push(member);
  }
  const nodes = {
    x: members.map((_, member) => at(member)[0]),
    y: members.map((_, member) => at(member)[1]),
    mode: "markers",
    hovertext: members.map((node, member) => `${plain(cut(nameOf(node), 60))}<br>${inside[member]} inside, ${outside[member]} outside`),
    hoverinfo: "text",
    marker: {
      size: inside.map((neighbours) => 5 + 11 * Math.sqrt(neighbours / (inside[0] || 1))),
      symbol: outside.map((neighbours, member) => (neighbours > inside[member] ? "diamond" : "circle")),
      color: colour(state.opened),
      opacity: 1,
      line: { color: members.map((_, m) => (m === chosen ? "#1b2733" : "#fff")), width: members.map((_, m) => (m === chosen ? 3 : 1)) },
    },
  };
  const annotations = named.map((member) => ({
    x: at(member)[0], y: at(member)[1], yshift: 16, text: plain(cut(nameOf(members[member]), 22)),
    showarrow: false, font: { size: 10 }, bgcolor: "rgba(255,255,255,.75)", borderpad: 0,
  }));
  const layout = { height: 350, margin: noMargin, xaxis: hidden([-150, 1150]), yaxis: hidden([-50, 1100]), annotations, dragmode: false };
  return plot(byId("members"), [lines(pairs, "rgba(135,148,161,.35)", 0.8), nodes], layout);
}

function openCommunity(index, node = null) {
  Object.assign(state, { opened: index, node });
  const community = state.view.communities[index], share = (value) => (value === null ? "undefined" : value.toPrecision(2));
  byId("community").selectedIndex = index;
  byId("opened").textContent = titleOf(community);
  byId("measures").textContent = [
    count(community.size, "member"), `${count(community.inner_links, "link")} inside`, `${community.outer_links.toLocaleString("en")} outside`,
    `density ${share(community.density)}`, `conductance ${share(community.conductance)}`,
  ].join(" · ");
  const part = community.members.length < community.size ? `${community.members.length} of the most central members. ` : "";
  byId("drawn").textContent = `${part}A diamond has more neighbours outside than inside.`;
  for (const list of ["central", "bridges"]) {
    const items = community[list].map(([member, neighbours]) => {
      const item = element("li", "");
      item.append(element("button", nameOf(member), () => choose(member)), neighbours.toLocaleString("en"));
      return item;
    });
    byId(list).replaceChildren(...(items.length ? items : [element("li", "none")]));
  }
  return Promise.all([drawMap(), drawMembers()]);
}

function choose(node) {
  const number = state.view.of[node], index = state.view.communities.findIndex(({ community }) => community === number);
  let where = number < 0 ? "is in no community" : `is in community ${number}`;
  if (number >= 0 && index < 0) where += ", which is too small for the map";
  if (index >= 0 && !state.view.communities[index].members.includes(node)) where += ", but not among the members drawn";
  const name = labels[node] ? `${labels[node]} (${ids[node]})` : ids[node];
  byId("found").textContent = `${name} has ${count(degrees[node], "neighbour")} and ${where}.`;
  return openCommunity(index < 0 ? state.opened : index, node);
}

function showPartition(index) {
  state.view = partitions[index];
  state.opened = 0;
  const options = state.view.communities.map((community) => `${community.name || community.community} (${count(community.size, "member")})`);
  byId("community").replaceChildren(...options.map((text) => element("option", text)));
  return state.node === null ? openCommunity(0) : choose(state.node);
}

function search() {
  const wanted = byId("search").value.trim().toLowerCase(), exact = [], partial = [];
  if (!wanted) return byId("found").replaceChildren();
  ids.forEach((id, node) => {
    const names = [id.toLowerCase(), labels[node].toLowerCase()];
    if (names.some((name) => name.includes(wanted))) (names.includes(wanted) ? exact : partial).push(node);
  });
  const hits = [...exact, ...partial.sort((a, b) => degrees[b] - degrees[a])];
  const buttons = hits.slice(0, 8).map((node) => element("button", cut(nameOf(node), 60), () => choose(node)));
  const rest = hits.length > 8 ? `and ${(hits.length - 8).toLocaleString("en")} more` : hits.length ? "" : "No node matches.";
  byId("found").replaceChildren(...buttons, rest);
}

byId("partition").append(...partitions.map(({ name }) => element("option", name)));
byId("partition").onchange = ({ target }) => showPartition(target.selectedIndex);
byId("community").onchange = ({ target }) => openCommunity(target.selectedIndex);
byId("search").oninput = search;
byId("search").onkeydown = ({ key }) => key === "Enter" && byId("found").querySelector("button")?.click();
showPartition(0).then(() => {
  byId("map").on("plotly_click", ({ points }) => {
    openCommunity(points[0].pointNumber);
    if (byId("panel").offsetTop > byId("map").offsetTop) byId("panel").scrollIntoView({ behavior: "smooth" });
  });
  byId("members").on("plotly_click", ({ points }) => {
    const node = state.view.communities[state.opened].members[points[0].pointNumber];
    if (node >= 0) choose(node);
  });
  keepDrawn(byId("map"), () => openCommunity(state.opened, state.node));
});
