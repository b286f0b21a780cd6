// Paints the map on a canvas, and lets the reader move about in it.
// SVG is too slow for so many links, and WebGL needs a graphics card.
"use strict";
const net = report.explorer, canvas = byId("map"), total = net.ids.length;
const [linkLayer, nodeLayer] = [0, 1].map(() => document.createElement("canvas"));
const nameOf = (node) => net.labels[node] || net.ids[node];
const tagOf = (node) => net.short[node] ?? nameOf(node);
const xOf = (node) => net.points[2 * node], yOf = (node) => -net.points[2 * node + 1];
const everyNode = net.ids.map((_, node) => node);
const INK = "#1b2733", FEW_LINKS = 6000;
// `view` colours the nodes, `group` and `node` are chosen, and the first `upTo` visits are shown.
// `titled` are the groups whose names are wanted. `named` and `labelled` say what found room.
const state = { view: net.partitions[0], group: null, node: null, upTo: net.visits, frontier: false, titled: [], named: [], labelled: [] };
let camera = { x: 0, y: 0, scale: 1 }, whole = camera, painted = camera, colours = [], lit = null;
let width = 0, height = 0, pause = 0, nextLinks = 0;

const [outgoing, incoming] = [0, 1].map(() => everyNode.map(() => []));
const appears = everyNode.map((node) => (node < net.visited ? (net.order[node] ?? -1) : Infinity));
for (let at = 0; at < net.links.length; at += 2) {
  const from = net.links[at], to = net.links[at + 1];
  outgoing[from].push(to);
  incoming[to].push(from);
  if (to >= net.visited) appears[to] = Math.min(appears[to], appears[from]);
}
const neighboursOf = (node) => [...new Set([...outgoing[node], ...incoming[node]])];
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
  for (const seed of net.seeds.filter(shown)) ring(pen, seed, 1.5);
}

function ring(pen, node, thickness) {
  Object.assign(pen, { strokeStyle: INK, lineWidth: thickness });
  pen.beginPath();
  pen.arc(screenX(xOf(node)), screenY(yOf(node)), radiusOf(node) + 2.5, 0, 7);
  pen.stroke();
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

// Sets text at the first of some `shifts` from its point where it covers no other. Text of a `group` gets a frame.
function put(pen, taken, text, x, y, size, shifts, group) {
  pen.font = `${group ? 600 : 400} ${size}px system-ui, sans-serif`;
  const rows = group ? halves(text) : [text], pad = group ? 5 : 1, h = rows.length * (size + 2) + pad;
  const w = Math.max(...rows.map((row) => pen.measureText(row).width)) + 2 * pad;
  if (!inSight(x, y) || w > width) return false;
  const left = Math.max(1, Math.min(x - w / 2, width - w - 1));
  const isFree = (top) => top > 0 && top + h < height && taken.every(([l, t, r, b]) => left > r || left + w < l || top > b || top + h < t);
  const top = shifts.map((shift) => y + shift - h / 2).find(isFree);
  if (top === undefined) return false;
  taken.push([left - 3, top - 3, left + w + 3, top + h + 3]);
  Object.assign(pen, { textBaseline: "middle", textAlign: "center", lineJoin: "round" });
  if (group) {
    Object.assign(pen, { fillStyle: "#ffffffe8", strokeStyle: group.colour, lineWidth: 1.5 });
    pen.setLineDash({ fragile: [6, 3], chance: [1.5, 3] }[group.verdict] ?? []);
    pen.beginPath();
    pen.roundRect(left, top, w, h, 4);
    pen.fill();
    pen.stroke();
    pen.setLineDash([]);
  }
  Object.assign(pen, { fillStyle: INK, strokeStyle: "#ffffffd0", lineWidth: 3 });
  rows.forEach((row, at) => {
    const middle = [left + w / 2, top + pad / 2 + (at + 0.55) * (size + 2)];
    if (!group) pen.strokeText(row, ...middle);
    pen.fillText(row, ...middle);
  });
  return true;
}

// The leading nodes in sight come first, then the groups' names, and then as many further nodes as fit.
function paintNames(pen) {
  const taken = [], zoom = camera.scale / whole.scale, wanted = [];
  [state.named, state.labelled] = [[], []];
  for (let node = net.visited - 1; node >= 0 && wanted.length < 400; node--) {
    if (node !== state.node && shown(node) && (!lit || lit.has(node)) && inSight(screenX(xOf(node)), screenY(yOf(node)))) wanted.push(node);
  }
  const putNode = (node) => {
    const size = Math.round(10 + (4 * net.radii[node]) / net.radii[wanted[0] ?? node]) || 11, off = Math.min(radiusOf(node), 30) + 7;
    if (put(pen, taken, cut(tagOf(node), 30), screenX(xOf(node)), screenY(yOf(node)), Math.min(size, 14), [-off, off, 0])) state.labelled.push(node);
  };
  if (state.node !== null) putNode(state.node);
  // Bare numbers tell nothing in a crowd.
  const tell = wanted.length < 150 || wanted.slice(0, 20).some((node) => !/^\d+$/.test(tagOf(node)));
  if (tell) wanted.slice(0, 3).forEach(putNode);
  const groups = state.node === null ? state.titled.filter((group) => "x" in group && !(group.appears >= state.upTo)) : [];
  for (const group of groups) {
    const size = Math.round(10 + (width > 500 ? 2 : 0) * Math.sqrt(group.size / groups[0].size));
    if (state.named.length >= (width * zoom) / 55) break;
    if (put(pen, taken, cut(group.name, 44), screenX(group.x), screenY(-group.y), size, [30, -30, 0, 58, -58], group)) state.named.push(group.name);
  }
  const room = tell ? (width * height) / (wanted.length < 150 ? 3000 : 9000) : 0;
  for (const node of wanted.slice(3)) if (state.labelled.length < room) putNode(node);
}

// Shows the layers as they were last painted, moved and stretched to where the camera is now.
function compose() {
  const pen = cleared(canvas), stretch = camera.scale / painted.scale;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  const left = screenX(painted.x) - (stretch * width) / 2, top = screenY(painted.y) - (stretch * height) / 2;
  for (const layer of [linkLayer, nodeLayer]) pen.drawImage(layer, left, top, stretch * width, stretch * height);
  if (state.node !== null) ring(pen, state.node, 3);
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

// One pointer drags or picks, and two pinch.
const pointers = new Map();
let moved = false;
const spread = () => {
  const [a, b = a] = pointers.values();
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, apart: Math.hypot(a.x - b.x, a.y - b.y) };
};
const panBy = (x, y) => moveTo({ ...camera, x: camera.x - x / camera.scale, y: camera.y - y / camera.scale });
canvas.onpointerdown = ({ pointerId, offsetX, offsetY }) => {
  pointers.set(pointerId, { x: offsetX, y: offsetY });
  moved = pointers.size > 1;
  canvas.setPointerCapture(pointerId);
};
canvas.onpointermove = ({ pointerId, offsetX, offsetY }) => {
  const last = pointers.get(pointerId);
  if (!last) {
    const node = nodeAt(offsetX, offsetY);
    canvas.title = node === null ? "" : nameOf(node);
    canvas.style.cursor = node === null ? "grab" : "pointer";
  } else if ((moved ||= Math.hypot(offsetX - last.x, offsetY - last.y) > 4)) {
    const before = spread();
    pointers.set(pointerId, { x: offsetX, y: offsetY });
    const now = spread();
    panBy(now.x - before.x, now.y - before.y);
    if (before.apart) zoomBy(now.apart / before.apart, now.x, now.y);
  }
};
canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
  if (pointers.delete(pointerId) && !moved) canvas.dispatchEvent(new CustomEvent("pick", { detail: nodeAt(offsetX, offsetY) }));
};
canvas.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
// Two fingers are for the map, even while one would scroll the page.
canvas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });
canvas.onkeydown = (event) => {
  const steps = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
  const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(factor || event.key in steps)) return;
  event.preventDefault();
  if (factor) zoomBy(factor);
  else panBy(...steps[event.key]);
};
canvas.ondblclick = ({ offsetX, offsetY }) => zoomBy(2, offsetX, offsetY);
// The wheel scrolls the page until the reader has clicked on the map.
canvas.addEventListener("wheel", (event) => {
  if (document.activeElement !== canvas && !event.ctrlKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 200, 0.3)), event.offsetX, event.offsetY);
}, { passive: false });
byId("closer").onclick = () => zoomBy(1.6);
byId("further").onclick = () => zoomBy(1 / 1.6);
byId("save-map").onclick = () => canvas.toBlob((blob) => download(blob, "map.png"));
