// The table of the nodes that are chosen, which can be sorted and saved, and the addresses of their pages.
"use strict";
const PAGE = 50;
const valueOf = (attribute, node) => attribute.values[attribute.codes[node]] ?? "";
const groupNames = new Map(net.partitions[0].groups.map(({ community, name }) => [community, name]));
const columns = [
  { name: "name", of: nameOf },
  { name: net.directed ? "links received" : "links", of: (node) => (net.directed ? net.received : net.degrees)[node], numeric: true },
  { name: "community", of: (node) => groupNames.get(net.partitions[0].of[node]) ?? "" },
  ...net.attributes.map((attribute) => {
    const numeric = attribute.values.every((value) => Number.isFinite(Number(value)));
    return { name: attribute.name, of: (node) => valueOf(attribute, node), numeric };
  }),
  { name: "id", of: (node) => net.ids[node] },
];
const listing = { nodes: [], by: columns[1], descending: true, rows: PAGE };

// Returns the text as an address, if it is one of the web. Nothing else ever becomes a link.
function webAddress(text) {
  if (text.endsWith("…")) return null;
  if (/^10\.\d{4,9}\/\S+$/.test(text)) return `https://doi.org/${encodeURIComponent(text).replaceAll("%2F", "/")}`;
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? text : null;
}

function pageOf(node) {
  const named = (name) => net.attributes.filter((attribute) => attribute.name.toLowerCase() === name);
  const own = ["doi", "url", "link", "homepage"].flatMap(named).map((attribute) => valueOf(attribute, node));
  const [start, key] = net.profiles ?? [], profile = start && start + encodeURIComponent(key === "id" ? net.ids[node] : nameOf(node));
  return [...own, net.ids[node], profile?.replaceAll("%3A", ":") ?? ""].map(webAddress).find(Boolean);
}

const link = (href, text) => Object.assign(element("a", text), { href, target: "_blank", rel: "noopener noreferrer" });

function showMembers(title, nodes) {
  Object.assign(listing, { nodes: nodes.filter((node) => node < net.visited), rows: PAGE });
  byId("members-title").textContent = `${title} (${number(listing.nodes.length)})`;
  byId("members").hidden = !listing.nodes.length;
  sortMembers();
}

function sortMembers() {
  const { by, descending } = listing, collator = new Intl.Collator("en", { numeric: true });
  const order = by.numeric ? (a, b) => a - b : collator.compare;
  // Empty cells come last in either direction.
  listing.nodes.sort((a, b) => (by.of(a) === "") - (by.of(b) === "") || order(by.of(a), by.of(b)) * (descending ? -1 : 1) || b - a);
  paintMembers();
}

function paintMembers() {
  const cell = (tag, column, content) => Object.assign(element(tag, content), { className: column.numeric ? "" : "text" });
  const headings = columns.map((column, at) => {
    const heading = cell("th", column, button(() => {
      Object.assign(listing, { by: column, descending: column === listing.by ? !listing.descending : Boolean(column.numeric) });
      sortMembers();
      byId("members").querySelectorAll("th button")[at].focus();
    }, column.name));
    if (column === listing.by) heading.ariaSort = listing.descending ? "descending" : "ascending";
    return heading;
  });
  const rows = listing.nodes.slice(0, listing.rows).map((node) => columns.map((column, at) => {
    const text = String(column.of(node)), address = at && webAddress(text);
    const content = at ? (address ? link(address, text) : text) : nodeButton(node);
    return Object.assign(cell("td", column, content), { title: text });
  }));
  byId("members").querySelector("table").replaceChildren(...[headings, ...rows].map((cells) => element("tr", ...cells)));
  byId("more").hidden = listing.rows >= listing.nodes.length;
}

// An apostrophe keeps a spreadsheet from running text as a formula.
function csvCell(value, numeric) {
  const text = !numeric && /^[=+\-@\t\r]/.test(value) ? `'${value}` : String(value);
  return /[",\n\r;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

byId("more").onclick = () => ((listing.rows += 4 * PAGE), paintMembers());
byId("save-members").onclick = () => {
  const rows = [columns.map(({ name }) => csvCell(name)), ...listing.nodes.map((node) => columns.map(({ of, numeric }) => csvCell(of(node), numeric)))];
  download(new Blob(["\ufeff", rows.map((row) => `${row.join(",")}\r\n`).join("")], { type: "text/csv" }), "members.csv");
};
