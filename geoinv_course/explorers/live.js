// What ipywidgets lacks. The kernel rewrites a <geoinv-status> with every change,
// and each new one brings the display around it up to date.
if (!customElements.get("geoinv-status")) {
  const PATIENCE = 2000; // milliseconds
  const all = (box, selector) => [...box.querySelectorAll(selector)];
  const factsOf = (box) => JSON.parse(box.querySelector("geoinv-status").dataset.facts);
  const isInLab = (box) => Boolean(box.closest(".jp-NotebookPanel")); // not the projector
  const say = (box, name, fields) => fillIn(box.geoinvSetup.words[name], fields);

  // Shows one notice of this kind under the controls, or with no text removes it.
  function notice(box, kind, text) {
    box.querySelector(`:scope > .${kind}`)?.remove();
    if (!text) return;
    const line = Object.assign(document.createElement("div"), { textContent: text });
    line.className = `geoinv-notice ${kind}`;
    line.setAttribute("role", "status");
    box.querySelector(".geoinv-problem").before(line);
  }

  // Moves the slider to the stop nearest to what was typed, or says why it does not.
  function takeTyped(box, row, { texts, values, unit }) {
    const slider = row.querySelector(".noUi-target").noUiSlider;
    const readout = row.querySelector(".widget-readout");
    const text = readout.textContent.trim(), now = Math.round(slider.get());
    if (text === texts[now]) return;
    const low = values[0], high = values.at(-1);
    const range = say(box, "range", { low: texts[0], high: texts.at(-1) });
    // A stop's own text is never in doubt.
    const read = texts.includes(text)
      ? { value: values[texts.indexOf(text)] }
      : readNumber(text, { unit, low, high });
    if (read.problem) {
      readout.textContent = texts[now];
      return notice(box, "geoinv-typed", `${say(box, read.problem, read.fields)} ${range}`);
    }
    const wanted = Math.min(Math.max(read.value, low), high);
    const gaps = values.map((value) => Math.abs(value - wanted));
    const nearest = gaps.indexOf(Math.min(...gaps));
    slider.set(nearest);
    readout.textContent = texts[nearest];
    const isStop = values[nearest].toPrecision(6) === read.value.toPrecision(6);
    notice(box, "geoinv-typed",
      isStop ? "" : `${say(box, "nearest", { text, stop: texts[nearest] })} ${range}`);
  }

  function equipSlider(box, row, stops) {
    const label = row.querySelector(".widget-label").textContent;
    const handle = row.querySelector(".noUi-handle");
    const readout = row.querySelector(".widget-readout");
    handle.setAttribute("aria-label", label);
    readout.setAttribute("role", "textbox");
    readout.setAttribute("aria-label", say(box, "type_here", { label }));
    row.querySelector(".noUi-target").noUiSlider.on("update", ([index]) => {
      handle.setAttribute("aria-valuetext", stops.texts[Math.round(index)]);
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

  // In JupyterLab a plain key is a command, such as Z to undo the last cell, unless
  // the focus is in a text box. And ipywidgets' text boxes keep every key, even Ctrl+S.
  function shareKeys(box) {
    if (!isInLab(box)) return;
    box.addEventListener("keydown", (event) => {
      const isForNotebook = event.ctrlKey || event.metaKey || event.key === "Escape" ||
        (event.key === "Enter" && event.shiftKey);
      if (!isForNotebook) event.stopPropagation();
    });
    box.addEventListener("keydown", (event) => {
      // AltGr, which types letters, counts as Ctrl and Alt on Windows.
      const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
      if (!isCommand || event.key.toLowerCase() !== "s") return;
      event.preventDefault();
      event.stopPropagation();
      box.parentElement.dispatchEvent(new KeyboardEvent("keydown", event));
    }, true);
  }

  // A click in the cell's margin would leave the focus, and so the keys, on a control.
  document.addEventListener("mousedown", (event) => {
    const box = document.activeElement?.closest(".jp-NotebookPanel .geoinv-explorer");
    const cell = box?.closest(".jp-Cell");
    if (cell?.contains(event.target) && !box.contains(event.target))
      cell.focus({ preventScroll: true });
  }, true);

  // Says so if the picture is not of the present settings, or is not being saved.
  function check(box) {
    if (!box.querySelector("geoinv-status")) return;
    const { selected, still } = factsOf(box);
    const set = all(box, ".geoinv-controls :is(.noUi-target, select)")
      .map((control) => control.selectedIndex ?? Math.round(control.noUiSlider.get()));
    const waiting = `${say(box, "waiting")} ${isInLab(box) ? say(box, "rerun") : ""}`;
    notice(box, "geoinv-waiting", selected && `${selected}` !== `${set}` && waiting);
    // Without the course's lab extension, the kernel cannot reach the still of a cell
    // that was pasted, or of a page that was loaded again.
    const saved = isInLab(box) &&
      box.closest(".jp-OutputArea-child")?.nextElementSibling?.querySelector("img");
    notice(box, "geoinv-unsaved", saved && !saved.src.endsWith(still) && say(box, "unsaved"));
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
    box.geoinvSetup = JSON.parse(box.querySelector(".geoinv-setup").value);
    const { sliders, words } = box.geoinvSetup;
    all(box, ".geoinv-controls > .widget-slider")
      .forEach((row, index) => equipSlider(box, row, sliders[index]));
    box.style.setProperty("--geoinv-swipe", JSON.stringify(words.swipe));
    shareKeys(box);
    box.addEventListener("change", () => watch(box));
    box.querySelector(".geoinv-readout")?.setAttribute("aria-live", "polite");
    // The text of an upload button ends in a count, which a screen reader would read out.
    const nameUploads = () =>
      all(box, ".widget-upload").forEach((button) => (button.ariaLabel = words.upload));
    if (box.matches(".geoinv-form"))
      new MutationObserver(nameUploads).observe(box, { childList: true, subtree: true });
    nameUploads();
    keepInView(box);
  }

  // The parts of a box reach the page one by one, in no fixed order.
  const isWhole = (box) =>
    box?.querySelector(".geoinv-setup") && box.querySelector(".geoinv-problem") &&
    box.querySelector(".geoinv-picture > img:is(.geoinv-marks, .geoinv-form *)") &&
    all(box, ".geoinv-controls :is(.noUi-handle, select)").length === (factsOf(box).selected?.length ?? 0);

  function update(status, wait = 50) {
    if (!status.isConnected) return;
    const box = status.closest(".geoinv-explorer");
    if (!isWhole(box)) return setTimeout(update, wait, status, 1.2 * wait);
    const pictures = all(box, ".geoinv-picture > img"), { alt } = factsOf(box);
    if (!box.geoinvSetup) equip(box);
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
