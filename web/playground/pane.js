// What the playground adds to the editor's page: the spec with its files, and the ways in and out.

import { button, byId, fill, html, icon } from "../editor/dom.js";
import { Failure, toast } from "../editor/messages.js";
import { copy, reporting, save } from "../editor/transfer.js";
import { zip } from "./archive.js";
import { addFiles, openFiles } from "./drop.js";
import { showLibrary } from "./library.js";
import { toFragment } from "./link.js";
import { progressLine } from "./progress.js";
import { SPEC } from "./project.js";
import { failure } from "./runner.js";

/** @import { App } from "../editor/app.js" */
/** @import { WorkerCore } from "./core.js" */

/** Chromium opens no longer address. */
const LONGEST_LINK = 2 << 20;

/**
 * A button's action. What fails outside the core is reported in the same way.
 * @param {() => Promise<unknown>} action It can give a text that says what was done.
 */
function told(action) {
  return reporting(async () => {
    const done = await action().catch((error) => {
      throw error instanceof Failure ? error : failure(`that has failed: ${error}`, "try again, or reload the page");
    });
    return typeof done === "string" && toast(done);
  });
}

/** @param {(files: File[]) => Promise<string>} take */
function picker(take) {
  return () => {
    const input = html("input", { type: "file", multiple: "" });
    input.addEventListener(
      "change",
      told(() => take([...(input.files ?? [])])),
    );
    input.click();
  };
}

export class Pane {
  /**
   * @param {App} app
   * @param {WorkerCore} core
   */
  constructor(app, core) {
    this.app = app;
    this.core = core;
    this.files = html("ul", { "aria-label": "Files" });
    this.start = button(
      { title: "Write it out as a spec, which can have more figures and options", hidden: "" },
      () => app.change("start"),
      "Make it a spec",
    );
    const add = picker((files) => addFiles(core, files));
    byId("bar").after(
      html(
        "aside",
        { id: "source" },
        html("div", { "data-spec": "" }, core.project.text.view.dom),
        html("footer", {}, this.files, button({ title: "A file for the spec to name" }, add, "Add a file"), this.start),
      ),
    );
    byId("status").before(this.#menus());
    byId("more").append(html("a", { href: "../index.html", target: "_blank" }, "Manual"));
    byId("dock").prepend(progressLine(core));
    this.#listenToDrops();
  }

  #menus() {
    const { core } = this;
    const menu = html("div", { class: "menu card" });
    const downloads = html("details", {}, html("summary", {}, "Download all", icon("M6 8l4 4 4-4")), menu);
    /** @type {[string, string, () => Promise<unknown>][]} */
    const items = [
      ["For Overleaf", ".zip", () => this.#saveZip("overleaf.zip", "project")],
      ["All formats", ".zip", () => this.#saveZip("figures.zip", "build")],
      ["The spec", ".yaml", async () => save(new File([core.project.text.value], SPEC))],
    ];
    menu.append(...items.map(([name, extension, run]) => button({}, told(run), name, html("span", {}, extension))));
    menu.addEventListener("click", () => (downloads.open = false));
    const pick = picker((files) => openFiles(core, files));
    return html(
      "div",
      { class: "group", id: "project" },
      button(
        {},
        told(() => showLibrary(core.project, pick)),
        "Open",
      ),
      button(
        { title: "The link holds the whole spec and its files" },
        told(() => this.#copyLink()),
        "Copy link",
      ),
      downloads,
    );
  }

  async #copyLink() {
    const link = new URL(await toFragment(this.core.project.work), location.href).href;
    if (link.length > LONGEST_LINK) {
      throw failure("the spec and its files are too large for a link", "download a zip, and send that");
    }
    await copy(link, "a link to this spec");
  }

  /**
   * @param {string} name
   * @param {"project" | "build"} ask
   */
  async #saveZip(name, ask) {
    const { files } = await this.core.run({ ask, theme: this.app.theme });
    const [file, omitted] = zip(name, files, this.core.project.inputs);
    save(file);
    if (omitted.length > 0) {
      const message = `the zip has all figures, but not ${omitted.join(", ")}`;
      throw failure(message, "it holds only those sources that lie in the spec's folder");
    }
  }

  #listenToDrops() {
    const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
    const show = (/** @type {boolean} */ isOver) => document.body.classList.toggle("dropping", isOver);
    addEventListener("dragover", (event) => {
      if (hasFiles(event)) {
        event.preventDefault();
        show(true);
      }
    });
    addEventListener("dragleave", (event) => event.relatedTarget || show(false));
    addEventListener("drop", (event) => {
      show(false);
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length > 0) {
        event.preventDefault();
        told(() => openFiles(this.core, files))();
      }
    });
  }

  /** Brings the list of files and the marks in the text up to date. */
  render() {
    const { project, newest, figures } = this.core;
    const item = (/** @type {string} */ path) => {
      const download = () => save(new File([project.files.get(path) ?? ""], path));
      const remove = () => confirm(`Remove ${path} from this page?`) && project.remove(path);
      return html(
        "li",
        {},
        button({ title: "Download" }, download, path),
        button({ "aria-label": `Remove ${path}`, title: "Remove" }, remove, "×"),
      );
    };
    fill(this.files, [...project.files.keys()].map(item));
    this.start.hidden = !newest.offer;
    const drawn = newest.figures.flatMap((name) => figures.get(name) ?? []);
    project.text.mark(
      [...newest.faults, ...drawn.flatMap(({ faults }) => faults)].filter(({ place }) => place?.file === SPEC),
      [...newest.remarks, ...drawn.flatMap(({ warnings }) => warnings)].filter(({ place }) => place?.file === SPEC),
    );
  }
}
