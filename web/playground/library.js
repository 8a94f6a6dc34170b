// The dialog that opens recent work, an entry of the gallery, or a file of examples.

import { button, html } from "../editor/dom.js";
import { forget, recent } from "./storage.js";
import { Yaml } from "./yaml.js";

/** @import { Project } from "./project.js" */
/** @import { Stored } from "./storage.js" */

/** @typedef {{title: string, entries: {name: string, text: string, picture?: string}[]}} Shelf */

/** @param {string} text */
function titleOf(text) {
  const yaml = new Yaml(text);
  const names = ["figures", "substitutions", "automata"].map((section) => yaml.namesUnder(section).join(", "));
  return names.find(Boolean) ?? (text.trim().split("\n")[0] || "Empty");
}

/**
 * @param {Project} project
 * @param {() => void} pickFiles
 */
export async function showLibrary(project, pickFiles) {
  const dialog = html("dialog", { id: "library", class: "card", "aria-label": "Open" });
  const closing = (/** @type {() => void} */ action) => () => {
    dialog.close();
    action();
  };
  const open = (/** @type {Stored} */ stored) => closing(() => project.open(stored));
  const openText = (/** @type {string} */ text) => open({ work: { text, files: new Map() }, entry: null });
  const row = (/** @type {Stored} */ stored) => {
    const [title, time] = [titleOf(stored.work.text), new Date(stored.entry?.time ?? 0)];
    const when = html("time", {}, time.toLocaleString([], { dateStyle: "medium", timeStyle: "short" }));
    const item = html("li", {}, button({}, open(stored), html("span", {}, title), when));
    const remove = () => {
      if (confirm(`Delete “${title}” from this browser?`)) {
        forget(stored);
        item.remove();
      }
    };
    item.append(button({ "aria-label": `Delete ${title}` }, remove, "Delete"));
    return item;
  };
  const rows = recent().map(row);
  dialog.append(
    html(
      "header",
      {},
      html("h2", {}, "Open"),
      button({}, openText(""), "Empty spec"),
      button({ title: "A spec, or a Walnut, DOT or JFLAP file" }, closing(pickFiles), "Files…"),
      button({}, () => dialog.close(), "Close"),
    ),
    ...(rows.length > 0 ? [html("h3", {}, "Your work in this browser"), html("ul", {}, ...rows)] : []),
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();

  /** @type {Shelf[]} */
  const shelves = await (await fetch(new URL("examples.json", import.meta.url))).json();
  for (const { title, entries } of shelves) {
    const cards = entries.map(({ name, text, picture }) =>
      button({}, openText(text), ...(picture ? [html("img", { loading: "lazy", src: picture, alt: "" })] : []), name),
    );
    dialog.append(html("h3", {}, title), html("div", { class: "shelf" }, ...cards));
  }
}
