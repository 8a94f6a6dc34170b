// The tray above the tools: other layouts to pick from, or colours.

import { button, byId, counted, html, picture } from "./dom.js";
import { gestureOf } from "./parts.js";

/** @import { App } from "./app.js" */
/** @import { Colors } from "./types.js" */

/**
 * Gives the empty tray, or nothing if it was open with this title and is now closed.
 * @param {App} app
 * @param {string} title
 */
function toggleTray(app, title) {
  const tray = byId("tray");
  const wasOpen = !tray.hidden && tray.ariaLabel === title;
  app.closePopups();
  if (wasOpen) {
    return null;
  }
  const items = html("div", { class: "items" });
  Object.assign(tray, { hidden: false, ariaLabel: title });
  tray.replaceChildren(items);
  return items;
}

/** @param {App} app */
export async function offerLayouts(app) {
  const {
    active: sheet,
    selection: { automaton },
  } = app;
  const items = toggleTray(app, "Other layouts");
  if (!items || !sheet?.view) {
    return;
  }
  const [seen, waiting] = [new Set([sheet.view.version]), html("span", { class: "waiting" }, "Drawing…")];
  items.append(waiting);
  for (let choice = 0; choice < (sheet.view.automata[automaton]?.layouts ?? 0) && items.isConnected; choice++) {
    const gesture = gestureOf({ do: "layout", choice }, automaton, []);
    const view = await sheet.preview(gesture).catch(() => null);
    if (!view?.svg || seen.has(view.version)) {
      continue;
    }
    seen.add(view.version);
    const [thumbnail, collisions] = [picture(view.svg), view.automata[automaton]?.collisions.length ?? 0];
    thumbnail.querySelectorAll("[data-state]").forEach((group) => group.removeAttribute("data-state"));
    thumbnail.style.background = view.background;
    thumbnail.ariaHidden = "true";
    const facts = collisions > 0 ? counted(collisions, "collision") : `type ${Number(view.typeSize.toFixed(1))} pt`;
    const pick = () => {
      app.closePopups();
      app.apply(sheet, () => gesture);
    };
    const item = button(
      { class: "thumbnail", "aria-label": `Layout ${seen.size - 1}, ${facts}` },
      pick,
      thumbnail,
      facts,
    );
    waiting.before(item);
    if (seen.size === 2) {
      item.focus();
    }
  }
  waiting.replaceWith(seen.size === 1 ? "Every other method gives this layout too." : "");
}

/** @param {App} app */
export function offerColors(app) {
  const items = toggleTray(app, "Colours");
  const paint = (/** @type {Colors | null} */ colors) => {
    app.closePopups();
    app.act({ do: "color", colors });
  };
  const swatches = (app.active?.view?.colors ?? []).map((colors, index) => {
    const swatch = button({ class: "swatch", "aria-label": `Colour ${index + 1}` }, () => paint(colors));
    Object.assign(swatch.style, { background: colors.fill, borderColor: colors.line });
    return swatch;
  });
  const other = html("input", {
    type: "color",
    class: "swatch",
    title: "Another colour",
    "aria-label": "Another colour",
  });
  other.addEventListener("change", () => paint({ fill: other.value, line: other.value }));
  items?.append(
    ...swatches,
    other,
    button({}, () => paint(null), "None"),
  );
  swatches[0]?.focus();
}
