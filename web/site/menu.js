// Runs in each page of the manual, and puts a link to the playground in its bar.

{
  const link = Object.assign(document.createElement("a"), { className: "playground", textContent: "Playground" });
  link.href = new URL("playground/index.html", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;
  document.querySelector(".right-buttons")?.prepend(link);
}
