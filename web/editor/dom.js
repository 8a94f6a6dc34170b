// Makes elements. Texts only ever become text nodes, so no name or label can be markup.

/** @typedef {Record<string, string | number | null>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) {
      element.setAttribute(name, String(value));
    }
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Node[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id One that index.html has. */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {Attributes} attributes
 * @param {() => unknown} action
 * @param {(Node | string)[]} children
 */
export function button(attributes, action, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} path On a square of 20. */
export function icon(path) {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: path }));
}

/** @param {string} text An SVG file of the core's. */
export function picture(text) {
  const root = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  // It would be a tooltip over the whole figure.
  root.querySelector("title")?.remove();
  return /** @type {SVGSVGElement} */ (/** @type {Element} */ (root));
}

/** @param {Element} element */
function keyOf(element) {
  const { localName, childElementCount, textContent } = element;
  // The page adds attributes of its own to groups.
  const own = element.getAttributeNames().filter((name) => localName !== "g" || name.startsWith("data-"));
  return [
    localName,
    ...own.map((name) => `${name}=${element.getAttribute(name)}`),
    childElementCount > 0 ? "" : textContent,
  ].join("\n");
}

/**
 * Gives an element of an SVG these children, and keeps those that it already has. A browser takes several times as long
 * to style and paint a whole figure anew.
 * @param {Element} element
 * @param {Element[]} children
 */
export function patch(element, children) {
  /** @type {Map<string, Element[]>} */
  const unused = new Map();
  for (const child of element.children) {
    const key = keyOf(child);
    unused.set(key, [...(unused.get(key) ?? []), child]);
  }
  const wanted = children.map((child) => {
    const kept = unused.get(keyOf(child))?.shift();
    if (kept && child.childElementCount > 0) {
      patch(kept, [...child.children]);
    }
    return kept ?? child;
  });
  [...unused.values()].flat().forEach((child) => child.remove());
  let next = element.firstElementChild;
  for (const child of wanted) {
    if (child === next) {
      next = next.nextElementSibling;
    } else {
      element.insertBefore(child, next);
    }
  }
}

/**
 * Leaves the element alone if it would look the same, so that focus and selected text stay.
 * @param {Element} element
 * @param {Element[]} children
 */
export function fill(element, children) {
  const isSame =
    element.children.length === children.length &&
    children.every((child, index) => child.isEqualNode(element.children[index] ?? null));
  if (!isSame) {
    element.replaceChildren(...children);
  }
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
