// The line that tells of a long job, and stops it.

import { button, html } from "../editor/dom.js";

/** @import { WorkerCore } from "./core.js" */

/** In milliseconds: how often it looks, and how long work goes on before it is worth a word. */
const TICK = 100;
const NOTICEABLE = 500;

/**
 * @param {WorkerCore} core
 * @returns {[string, [number, number] | null] | null} What it does, with the steps done and their total.
 */
function activity({ runner, newest, figures, project }) {
  const { request, progress = null } = runner.running ?? {};
  if (runner.isLoading) {
    return ["Loading", null];
  }
  if (request?.ask === "view") {
    const done = newest.figures.filter((name) => figures.get(name)?.revision === project.revision).length;
    return [`Drawing ${request.of.figure}`, newest.figures.length > 1 ? [done, newest.figures.length] : null];
  }
  if (request?.ask === "build" || request?.ask === "project" || request?.ask === "file") {
    return ["Making the files", progress];
  }
  return request ? [request.ask === "overview" ? "Building the automata" : "Working", null] : null;
}

/** @param {WorkerCore} core */
export function progressLine(core) {
  const [text, bar] = [html("span"), html("progress", { "aria-label": "Progress" })];
  const stop = button({}, () => core.stop(), "Stop");
  const again = button({}, () => core.project.touch(), "Draw again");
  const element = html("div", { id: "progress", class: "card", hidden: "" }, bar, text, stop, again);
  let idleAt = performance.now();
  setInterval(() => {
    core.dropStaleWork();
    const [doing, now] = [activity(core), performance.now()];
    // A drag is many short jobs, which must not add up to a long one.
    idleAt = doing && core.runner.running?.request.ask !== "preview" ? idleAt : (core.runner.running?.since ?? now);
    const [what, steps] = doing ?? ["Not drawn", null];
    element.hidden = doing ? now - idleAt < NOTICEABLE : !core.isHalted;
    [bar.hidden, stop.hidden, again.hidden] = [!doing, !doing || core.runner.isLoading, Boolean(doing)];
    const count = steps ? `, ${steps[0]} of ${steps[1]} done` : "";
    text.textContent = doing ? `${what}${count} · ${Math.floor((now - idleAt) / 1000)} s` : what;
    if (steps) {
      Object.assign(bar, { max: steps[1], value: steps[0] });
    } else {
      bar.removeAttribute("value");
    }
  }, TICK);
  return element;
}
