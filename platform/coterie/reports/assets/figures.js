// Draws the report's figures with plotly.js, and saves them.
"use strict";
const report = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const colour = (index) => report.colours[index % report.colours.length];
const cut = (text, limit) => (text.length > limit ? text.slice(0, limit - 1) + "…" : text);
// Plotly reads some tags in its labels, so every name goes through this.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const touch = matchMedia("(pointer: coarse)").matches;

function plot(element, traces, layout) {
  const base = {
    width: element.clientWidth,
    font: { family: "system-ui, sans-serif", size: 12, color: "#1b2733" },
    hovermode: "closest",
    dragmode: touch ? false : "zoom",
    showlegend: false,
  };
  return Plotly.react(element, traces, { ...base, ...layout }, { displayModeBar: false });
}

function seriesTraces(figure, names) {
  const modes = { line: "lines", marked: "lines+markers", dashed: "lines", points: "markers" };
  const symbols = ["circle", "square", "diamond", "triangle-up", "cross", "x"];
  return figure.series.flatMap((series, at) => {
    const index = names.indexOf(series.name), color = colour(index), { x, y } = series;
    const showlegend = figure.series.findIndex((other) => other.name === series.name) === at;
    const shared = { x, y, name: plain(cut(series.name, 40)), legendgroup: String(index), showlegend };
    if (series.kind === "bars") return [{ ...shared, type: "bar", marker: { color } }];
    const line = { color, width: 1.8, dash: series.kind === "dashed" ? "dash" : "solid" };
    const marker = { color, size: 6, opacity: 0.8, symbol: symbols[index % symbols.length] };
    const trace = { ...shared, mode: x.length === 1 ? "markers" : modes[series.kind], line, marker };
    if (!series.low.length) return [trace];
    const outline = { x: [...x, ...[...x].reverse()], y: [...series.high, ...[...series.low].reverse()] };
    const fill = { mode: "none", fill: "toself", fillcolor: color + "26", hoverinfo: "skip", showlegend: false };
    if (series.kind === "block") fill.fillcolor = color;
    if (series.kind === "band") fill.fillcolor = color + "40";
    return [{ ...shared, ...outline, ...fill }, ...(y.length ? [trace] : [])];
  });
}

function drawFigure(figure) {
  const names = [...new Set(figure.series.map((series) => series.name))];
  const axis = (which) => {
    const shared = { title: { text: plain(figure[which]), standoff: 8 }, automargin: true, zeroline: false, gridcolor: "#edf0f3" };
    if (!figure.log.includes(which)) return shared;
    const powers = figure.series.flatMap((series) => series[which]).filter((value) => value > 0).map(Math.log10);
    const span = Math.max(...powers) - Math.min(...powers);
    const steps = span > 2.5 ? [1] : span > 0.7 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8];
    const tickvals = Array.from({ length: 19 }, (_, at) => steps.map((step) => Number(`${step}e${at - 9}`))).flat();
    const ticktext = tickvals.map((value) => value.toLocaleString("en", { maximumSignificantDigits: 2 }));
    return { ...shared, type: "log", tickvals, ticktext };
  };
  const layout = {
    height: Math.max(310, 14 * figure.rows.length + 60),
    margin: { l: 50, r: 10, t: 10, b: 45 },
    xaxis: axis("x"),
    yaxis: axis("y"),
    showlegend: names.length > 1,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    shapes: figure.rules.map((x) => ({
      type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: "#8794a1", width: 1, dash: "dot" },
    })),
  };
  const ticks = { tickvals: figure.rows.map((_, at) => at), ticktext: figure.rows.map((row) => plain(cut(row, 18))), showgrid: false };
  if (figure.rows.length) Object.assign(layout.yaxis, ticks);
  if (figure.rows.length) layout.yaxis.ticklabelstandoff = 6;
  if (figure.rules.length) layout.xaxis.showgrid = false;
  if (figure.labels.length) {
    const hidden = { visible: false, fixedrange: true }, right = Math.max(...figure.labels.map((label) => label.x)) + 0.8;
    Object.assign(layout, { height: 560, showlegend: false, margin: { l: 5, r: 5, t: 5, b: 5 }, yaxis: hidden });
    layout.xaxis = { ...hidden, range: [-0.1, right] };
    layout.annotations = figure.labels.map(({ x, y, text }) => ({
      x, y, text: plain(text).replaceAll("\n", "<br>"), showarrow: false, xanchor: "left", align: "left", font: { size: 11 },
    }));
  }
  if (!figure.matrix.length) return plot(byId(figure.name), seriesTraces(figure, names), layout);
  Object.assign(layout.xaxis, ticks);
  layout.yaxis.autorange = "reversed";
  const colorscale = [[0, "#f7fbff"], [0.5, "#9ecae1"], [1, "#08519c"]];
  const heat = { type: "heatmap", z: figure.matrix, zmin: 0, zmax: 1, colorscale, showscale: false, xgap: 3, ygap: 3 };
  return plot(byId(figure.name), [{ ...heat, texttemplate: "%{z:.2f}", hoverinfo: "z" }], layout);
}

// Draws now, and again whenever the element's width changes.
function keepDrawn(element, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth !== width) setTimeout(draw);
    width = element.clientWidth;
  }).observe(element);
}

for (const figure of report.figures) keepDrawn(byId(figure.name), () => drawFigure(figure));
for (const button of document.querySelectorAll(".save button")) {
  const element = button.closest("figure").querySelector(".plot"), { format } = button.dataset;
  button.onclick = () => {
    const { width, height } = element.layout;
    Plotly.downloadImage(element, { format, filename: element.id, width, height, scale: format === "png" ? 3 : 1 });
  };
}
