// The line above a figure: its size on the page, its frames, and the ways to take it away.

import { button, counted, fill, html, icon } from "./dom.js";
import { copy, reporting, save } from "./transfer.js";

/** @import { Sheet } from "./sheet.js" */
/** @import { View } from "./types.js" */

/** In points: most journals ask for at least this. */
const SMALLEST_LEGIBLE = 6;

const FORMAT_TITLES = new Map([
  ["tikz", "TikZ"],
  ["walnut", "Walnut"],
]);

export class Header {
  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    this.facts = html("div", { class: "facts" });
    this.count = html("span", { class: "count" });
    this.frames = html(
      "div",
      { class: "group frames", hidden: "" },
      button(
        { "aria-label": "Previous frame", title: "Previous frame (,)" },
        () => sheet.step(-1),
        icon("M12 5l-5 5 5 5"),
      ),
      this.count,
      button({ "aria-label": "Next frame", title: "Next frame (.)" }, () => sheet.step(1), icon("M8 5l5 5-5 5")),
    );
    this.formats = html("div", { class: "menu card" });
    this.downloads = html("details", {}, html("summary", {}, "Download", icon("M6 8l4 4 4-4")), this.formats);
    const copyTikz = async () => copy(await (await sheet.file("tikz")).text(), "the TikZ");
    const exports = html(
      "div",
      { class: "group exports" },
      button({}, reporting(copyTikz), "Copy TikZ"),
      button({}, () => copy(sheet.view?.latex ?? "", sheet.view?.latex ?? ""), "Copy \\substfigure"),
      this.downloads,
    );
    this.element = html("header", {}, html("h2", {}, sheet.name), this.facts, this.frames, exports);
  }

  /** @param {View} view */
  show({ bounds, scale, page, fit, typeSize, automata, frame, frames, formats }) {
    const points = (/** @type {number} */ length) => Math.round(length * scale);
    const [width, height] = [bounds[2] - bounds[0], bounds[3] - bounds[1]];
    const size =
      height / page[1] > Math.max(1, width / page[0])
        ? `${points(height)} of ${points(page[1])} pt high`
        : `${points(width)} of ${points(page[0])} pt wide`;
    const collisions = automata.flatMap((automaton) => automaton.collisions).length;
    const fact = (/** @type {string} */ text, /** @type {string} */ title, /** @type {string} */ level) =>
      html("span", { class: `fact ${level}`, title }, text);
    fill(this.facts, [
      fact(size, "The figure, and its page. What sticks out of the page is shaded", fit < 1 ? "warning" : ""),
      fact(
        `type ${Number(typeSize.toFixed(1))} pt`,
        "The size of its labels once it is on the page",
        typeSize < SMALLEST_LEGIBLE ? "error" : "",
      ),
      ...(collisions > 0 ? [fact(counted(collisions, "collision"), "Each has a red ring", "error")] : []),
    ]);
    this.frames.hidden = frames === 1;
    this.count.textContent = `${frame + 1} / ${frames}`;
    const download = (/** @type {string} */ format) => async () => {
      this.downloads.open = false;
      save(await this.sheet.file(format));
    };
    fill(
      this.formats,
      formats.map(([format, extension]) =>
        button(
          {},
          reporting(download(format)),
          FORMAT_TITLES.get(format) ?? format.toUpperCase(),
          html("span", {}, `.${extension}`),
        ),
      ),
    );
  }
}
