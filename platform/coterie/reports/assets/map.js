// Paints the map on a canvas, and lets the reader move about in it.
// Plotly's SVG is too slow for so many links, and its WebGL needs a graphics card and a laxer security policy.
"use strict";
const net = report.explorer, canvas = byId("map"), total = net.ids.length;
const [linkLayer, nodeLayer] = [0, 1].map(() => document.createElement("canvas"));
const nameOf = (node) => net.labels[node] || net.ids[node];
const xOf = (node) => net.points[2 * node], yOf = (node) => -net.points[2 * node + 1];
const everyNode = net.ids.map((_, node) => node);
const INK = "#1b2733", FEW_LINKS = 6000;
// `view` colours the nodes, `group` and `node` are chosen, and the first `upTo` visits are shown.
const state = { view: net.partitions[0], group: null, node: null, upTo: net.visits, frontier: false, named: [] };
let camera = { x: 0, y: 0, scale: 1 }, whole = camera, painted = camera, colours = [], lit = null;
let width = 0, height = 0, pause = 0, nextLinks = 0;

const neighbours = everyNode.map(() => new Set());
const appears = everyNode.map((node) => (node < net.visited ? (net.order[node] ?? -1) : Infinity));
for (let at = 0; at < net.links.length; at += 2) {
  const from = net.links[at], to = net.links[at + 1];
  neighbours[from].add(to);
  neighbours[to].add(from);
  if (to >= net.visited) appears[to] = Math.min(appears[to], appears[from]);
}
const groupOf = (view, node) => (view.of ?? view.codes)[node] ?? -1;
const shown = (node) => appears[node] < state.upTo && (node < net.visited || state.frontier);
const screenX = (x) => width / 2 + (x - camera.x) * camera.scale, screenY = (y) => height / 2 + (y - camera.y) * camera.scale;
const inSight = (x, y) => x >= 0 && y >= 0 && x <= width && y <= height;
// Nodes grow more slowly than the zoom, so that a crowd comes apart.
const radiusOf = (node) => Math.max(0.8, (net.radii[node] ?? 0.9 * net.radii[0]) * whole.scale * (camera.scale / whole.scale) ** 0.6);

function cleared(layer) {
  const pen = layer.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

function framing(nodes) {
  const range = (of) => nodes.reduce(([low, high], node) => [Math.min(low, of(node)), Math.max(high, of(node))], [Infinity, -Infinity]);
  const [left, right] = range(xOf), [top, bottom] = range(yOf);
  const scale = 0.92 * Math.min(width / Math.max(right - left + 1, 6), height / Math.max(bottom - top + 1, 6));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale };
}

function paintNodes() {
  const pen = cleared(nodeLayer), paintNode = (node) => {
    const x = screenX(xOf(node)), y = screenY(yOf(node)), radius = radiusOf(node), waiting = node >= net.visited;
    if (x < -radius || y < -radius || x > width + radius || y > height + radius) return;
    pen.fillStyle = waiting && radius > 1.3 ? "#fff" : colours[node];
    if (radius <= 1.3) return pen.fillRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 7);
    pen.fill();
    pen.strokeStyle = waiting ? "#6b7785" : "#fff";
    if (waiting || radius > 2.5) pen.stroke();
  };
  pen.lineWidth = 0.7;
  pen.globalAlpha = lit ? 0.16 : 1;
  for (let node = net.visited; node < total; node++) if (shown(node) && !lit?.has(node)) paintNode(node);
  for (let node = 0; node < net.visited; node++) if (shown(node) && !lit?.has(node)) paintNode(node);
  pen.globalAlpha = 1;
  for (const node of lit ?? []) if (shown(node)) paintNode(node);
}

// Paints for a few milliseconds in each frame, so that the page keeps answering.
function paintLinks() {
  const pen = linkLayer.getContext("2d"), count = net.links.length / 2, own = state.node !== null;
  const strength = Math.min(0.5, (12 * (camera.scale / whole.scale) ** 0.2) / count ** 0.42);
  let at = 0;
  pen.lineWidth = 1 / devicePixelRatio;
  (function some() {
    for (const until = performance.now() + 8; at < count && (count <= FEW_LINKS || at % 256 || performance.now() < until); at++) {
      const from = net.links[2 * at], to = net.links[2 * at + 1];
      if (!shown(from) || !shown(to)) continue;
      if (own ? from !== state.node && to !== state.node : lit && !lit.has(from) && !lit.has(to)) continue;
      const x0 = screenX(xOf(from)), y0 = screenY(yOf(from)), x1 = screenX(xOf(to)), y1 = screenY(yOf(to));
      if (!inSight(x0, y0) && !inSight(x1, y1)) continue;
      const inside = groupOf(state.view, from) === groupOf(state.view, to);
      pen.strokeStyle = inside && !own ? colours[from] : "#6b7785";
      pen.globalAlpha = own ? 0.55 : inside ? strength : strength * Math.min(0.8, 0.2 + 3 * strength);
      if (!own && count > FEW_LINKS) pen.globalAlpha *= Math.max(0.3, Math.min(1, 120 / Math.hypot(x1 - x0, y1 - y0)));
      pen.beginPath();
      pen.moveTo(x0, y0);
      pen.lineTo(x1, y1);
      pen.stroke();
    }
    compose();
    canvas.ariaBusy = String(at < count);
    if (at < count) nextLinks = requestAnimationFrame(some);
  })();
}

// Breaks a long name at the space nearest to its middle.
function halves(text) {
  const spaces = [...text.matchAll(/ /g)].map(({ index }) => index), off = (index) => Math.abs(index - text.length / 2);
  const [at] = spaces.sort((a, b) => off(a) - off(b));
  return text.length > 20 && at ? [text.slice(0, at), text.slice(at + 1)] : [text];
}

// Sets each name at the first spot near its point where it is whole and covers no other.
function paintNames(pen) {
  const taken = [], put = (text, x, y, size, colour, shifts) => {
    pen.font = `${size}px system-ui, sans-serif`;
    const rows = colour ? halves(text) : [text], h = rows.length * (size + 2) + 5;
    const w = Math.max(...rows.map((row) => pen.measureText(row).width)) + 10;
    if (!inSight(x, y) || w > width) return false;
    const left = Math.max(1, Math.min(x - w / 2, width - w - 1));
    const clear = (top) => top > 0 && top + h < height && taken.every(([l, t, r, b]) => left > r || left + w < l || top > b || top + h < t);
    const top = shifts.map((shift) => y + shift - h / 2).find(clear);
    if (top === undefined) return false;
    taken.push([left - 2, top - 2, left + w + 2, top + h + 2]);
    Object.assign(pen, { fillStyle: colour ? "#ffffffe0" : "#ffffffb0", strokeStyle: colour, lineWidth: 1.3, textBaseline: "middle", textAlign: "center" });
    pen.beginPath();
    pen.roundRect(left, top, w, h, 4);
    pen.fill();
    if (colour) pen.stroke();
    pen.fillStyle = INK;
    rows.forEach((row, at) => pen.fillText(row, left + w / 2, top + 3 + (at + 0.5) * (size + 2)));
    return true;
  };
  const putNode = (node) => put(cut(nameOf(node), 32), screenX(xOf(node)), screenY(yOf(node)), 11, null, [-radiusOf(node) - 10]);
  const zoom = camera.scale / whole.scale, groups = state.view.groups.filter((group) => "x" in group);
  if (state.node !== null) putNode(state.node);
  state.named = [];
  for (const group of state.node === null ? groups : []) {
    if ((state.group && group !== state.group) || group.appears >= state.upTo || state.named.length >= (width * zoom) / 46) continue;
    const size = Math.round(10 + (width > 500 ? 3 : 0) * Math.sqrt(group.size / groups[0].size)), below = group.size < 40 ? 24 : 0;
    if (put(cut(group.name, 48), screenX(group.x), screenY(-group.y), size, group.colour, [below, -28, 28])) state.named.push(group.name);
  }
  const room = taken.length + (lit ? 14 : zoom > 2 || net.visited <= 120 ? 30 : 0);
  for (let node = net.visited - 1, tries = 0; node >= 0 && taken.length < room && tries < 400; node--) {
    const x = screenX(xOf(node)), y = screenY(yOf(node));
    if (inSight(x, y) && node !== state.node && shown(node) && (!lit || lit.has(node))) tries += !putNode(node);
  }
}

// Shows the layers as they were last painted, moved and stretched to where the camera is now.
function compose() {
  const pen = cleared(canvas), stretch = camera.scale / painted.scale;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  const left = screenX(painted.x) - (stretch * width) / 2, top = screenY(painted.y) - (stretch * height) / 2;
  for (const layer of [linkLayer, nodeLayer]) pen.drawImage(layer, left, top, stretch * width, stretch * height);
  if (state.node !== null) {
    Object.assign(pen, { strokeStyle: INK, lineWidth: 2 });
    pen.beginPath();
    pen.arc(screenX(xOf(state.node)), screenY(yOf(state.node)), radiusOf(state.node) + 2, 0, 7);
    pen.stroke();
  }
  paintNames(pen);
}

function later(work) {
  cancelAnimationFrame(nextLinks);
  clearTimeout(pause);
  canvas.ariaBusy = "true";
  if (net.links.length <= 2 * FEW_LINKS) return work();
  compose();
  pause = setTimeout(work, 140);
}

function repaint() {
  if (!width) return;
  painted = camera;
  cleared(linkLayer);
  paintNodes();
  later(paintLinks);
}

function moveTo(wanted) {
  camera = wanted;
  canvas.style.touchAction = camera.scale > whole.scale ? "none" : "pan-y";
  later(repaint);
}

function zoomBy(factor, x = width / 2, y = height / 2) {
  const scale = Math.max(0.7 * whole.scale, Math.min(camera.scale * factor, Math.max(300, whole.scale)));
  const shift = 1 / camera.scale - 1 / scale;
  moveTo({ x: camera.x + (x - width / 2) * shift, y: camera.y + (y - height / 2) * shift, scale });
}

function nodeAt(x, y) {
  let best = null, least = 6;
  for (let node = 0; node < total; node++) {
    const gap = Math.max(0, Math.hypot(screenX(xOf(node)) - x, screenY(yOf(node)) - y) - radiusOf(node));
    if (gap <= least && shown(node)) [best, least] = [node, gap];
  }
  return best;
}

function fitCanvas() {
  [width, height] = [canvas.clientWidth, canvas.clientHeight];
  for (const layer of [canvas, linkLayer, nodeLayer]) Object.assign(layer, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  camera = whole = framing(everyNode.slice(0, state.frontier ? total : net.visited));
  repaint();
}

let drag = null;
canvas.onpointerdown = (event) => {
  drag = { x: event.offsetX, y: event.offsetY, from: camera, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = ({ offsetX, offsetY }) => {
  if (!drag) {
    const node = nodeAt(offsetX, offsetY);
    canvas.title = node === null ? "" : nameOf(node);
    canvas.style.cursor = node === null ? "grab" : "pointer";
  } else if ((drag.moved ||= Math.hypot(offsetX - drag.x, offsetY - drag.y) > 4)) {
    const { x, y, scale } = drag.from;
    moveTo({ x: x - (offsetX - drag.x) / scale, y: y - (offsetY - drag.y) / scale, scale });
  }
};
canvas.onpointerup = ({ offsetX, offsetY }) => {
  if (drag && !drag.moved) canvas.dispatchEvent(new CustomEvent("pick", { detail: nodeAt(offsetX, offsetY) }));
  drag = null;
};
canvas.onpointercancel = () => (drag = null);
canvas.ondblclick = ({ offsetX, offsetY }) => zoomBy(2, offsetX, offsetY);
// The wheel scrolls the page until the reader has clicked on the map.
canvas.addEventListener("wheel", (event) => {
  if (document.activeElement !== canvas && !event.ctrlKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 200, 0.3)), event.offsetX, event.offsetY);
}, { passive: false });
byId("closer").onclick = () => zoomBy(1.6);
byId("further").onclick = () => zoomBy(1 / 1.6);
byId("save-map").onclick = () => canvas.toBlob((blob) => {
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: "map.png" }).click();
});
