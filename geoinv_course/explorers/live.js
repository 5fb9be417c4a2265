// What ipywidgets lacks. The kernel rewrites a <geoinv-status> with every change,
// and each new one brings the display around it up to date.
if (!customElements.get("geoinv-status")) {
  const PATIENCE = 2000; // milliseconds
  const all = (box, selector) => [...box.querySelectorAll(selector)];
  const factsOf = (box) => JSON.parse(box.querySelector("geoinv-status").dataset.facts);

  // Shows one notice of this kind under the controls, or with no text removes it.
  function notice(box, kind, text) {
    box.querySelector(`:scope > .${kind}`)?.remove();
    if (!text) return;
    const line = Object.assign(document.createElement("div"), { textContent: text });
    line.className = `geoinv-notice ${kind}`;
    line.setAttribute("role", "status");
    box.querySelector(".geoinv-problem").before(line);
  }

  function takeTyped(box, row, stops) {
    const slider = row.querySelector(".noUi-target").noUiSlider;
    const readout = row.querySelector(".widget-readout");
    const text = readout.textContent.trim(), typed = numberIn(text);
    const values = stops.map(numberIn), now = Math.round(slider.get());
    if (text === stops[now]) return;
    const wanted = Math.min(Math.max(typed, values[0]), values.at(-1));
    const gaps = values.map((value) => Math.abs(value - wanted));
    const nearest = Number.isNaN(typed) ? now : gaps.indexOf(Math.min(...gaps));
    slider.set(nearest);
    readout.textContent = stops[nearest];
    const range = `from ${stops[0]} to ${stops.at(-1)}`;
    notice(box, "geoinv-typed",
      Number.isNaN(typed) ? `“${text}” is not a number. Type one ${range}.`
      : values[nearest] === typed ? ""
      : `The nearest stop to ${text} is ${stops[nearest]}. The slider runs ${range}.`);
  }

  function equipSlider(box, row, stops) {
    const label = row.querySelector(".widget-label").textContent;
    const handle = row.querySelector(".noUi-handle");
    const readout = row.querySelector(".widget-readout");
    handle.setAttribute("aria-label", label);
    readout.setAttribute("role", "textbox");
    readout.setAttribute("aria-label", `type a value for ${label}`);
    row.querySelector(".noUi-target").noUiSlider.on("update", ([index]) => {
      handle.setAttribute("aria-valuetext", stops[Math.round(index)]);
      notice(box, "geoinv-typed", "");
      watch(box);
    });
    const take = (event) => {
      if (event.target !== readout) return;
      if (event.type === "keydown" && event.key !== "Enter") return;
      event.preventDefault();
      event.stopPropagation();
      takeTyped(box, row, stops);
    };
    for (const kind of ["keydown", "focusout"]) row.addEventListener(kind, take, true);
  }

  // Says so if the picture is not of the present settings, or is not being saved.
  function check(box) {
    if (!box.querySelector("geoinv-status")) return;
    const { selected, name, still } = factsOf(box);
    const set = all(box, ".geoinv-controls :is(.noUi-target, select)")
      .map((control) => control.selectedIndex ?? Math.round(control.noUiSlider.get()));
    notice(box, "geoinv-waiting", selected && `${selected}` !== `${set}` &&
      "Waiting for Python, which is busy or has stopped. If it has stopped, run the cells again.");
    const saved = document.querySelector(`.${name}`);
    notice(box, "geoinv-unsaved", saved && !saved.matches(`.geoinv-version-${still}`) &&
      "This page was reopened, so these changes are not saved. Run the cell again.");
  }

  function watch(box) {
    clearTimeout(box.geoinvTimer);
    box.geoinvTimer = setTimeout(check, PATIENCE, box);
  }

  // Shift+Enter scrolls to the next cell, and so past the top of what it has made.
  function keepInView(box) {
    const cell = box.closest(".jp-Cell");
    if (!cell?.nextElementSibling?.matches(".jp-mod-active")) return;
    const scroll = () => box.scrollIntoView({ block: "nearest" });
    const growth = new ResizeObserver(scroll);
    growth.observe(cell);
    const stop = () => growth.disconnect();
    for (const kind of ["keydown", "wheel", "pointerdown"])
      addEventListener(kind, stop, { once: true, capture: true, passive: true });
    setTimeout(stop, PATIENCE);
  }

  function equip(box) {
    const stops = JSON.parse(box.querySelector(".geoinv-stops").value);
    all(box, ".geoinv-controls > .widget-slider")
      .forEach((row, index) => equipSlider(box, row, stops[index]));
    box.addEventListener("change", () => watch(box));
    box.querySelector(".geoinv-readout")?.setAttribute("aria-live", "polite");
    // The text of an upload button ends in a count, which a screen reader would read out.
    const name = () => all(box, ".widget-upload").forEach((b) => (b.ariaLabel = "Upload"));
    if (box.matches(".geoinv-form"))
      new MutationObserver(name).observe(box, { childList: true, subtree: true });
    name();
    keepInView(box);
  }

  // The parts of a box reach the page one by one, in no fixed order.
  const isWhole = (box) =>
    box?.querySelector(".geoinv-stops") && box.querySelector(".geoinv-problem") &&
    box.querySelector(".geoinv-picture > img:is(.geoinv-marks, .geoinv-form *)") &&
    all(box, ".geoinv-controls :is(.noUi-handle, select)").length === (factsOf(box).selected?.length ?? 0);

  function update(status, wait = 50) {
    if (!status.isConnected) return;
    const box = status.closest(".geoinv-explorer");
    if (!isWhole(box)) return setTimeout(update, wait, status, 1.2 * wait);
    const pictures = all(box, ".geoinv-picture > img"), { alt } = factsOf(box);
    if (!box.geoinvEquipped) equip(box);
    box.geoinvEquipped = true;
    pictures.forEach((picture) => (picture.alt = picture === pictures.at(-1) ? alt : ""));
    notice(box, "geoinv-waiting", "");
    watch(box);
  }

  customElements.define("geoinv-status", class extends HTMLElement {
    connectedCallback() {
      update(this);
    }
  });
}
