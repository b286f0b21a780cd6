// What every report needs: its data, a few helpers, and the buttons that save a chart.
"use strict";
const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const cut = (text, length) => (text.length > length ? `${[...text].slice(0, length - 1).join("")}…` : text);
const number = (value) => value.toLocaleString("en");
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

// Children that are text stay text.
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const button = (onclick, ...children) => Object.assign(element("button", ...children), { onclick });
const download = (blob, name) => Object.assign(element("a"), { href: URL.createObjectURL(blob), download: name }).click();

async function saveChart(plot, format) {
  const svg = plot.querySelector("svg"), blob = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  if (format === "svg") return download(blob, `${plot.id}.svg`);
  const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
  await image.decode();
  // A chart is measured in points, so this gives about 300 dots an inch.
  const sheet = Object.assign(element("canvas"), { width: 4 * svg.viewBox.baseVal.width, height: 4 * svg.viewBox.baseVal.height });
  sheet.getContext("2d").drawImage(image, 0, 0, sheet.width, sheet.height);
  sheet.toBlob((png) => download(png, `${plot.id}.png`));
}

for (const saving of document.querySelectorAll("[data-format]")) {
  saving.onclick = () => saveChart(saving.closest("figure").querySelector(".plot"), saving.dataset.format);
}
