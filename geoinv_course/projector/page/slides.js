// One slide at a time. Page Up and Page Down are also what a presenter's remote sends.
(() => {
  const slides = [...document.querySelectorAll(".slide")];
  const byId = (id) => document.getElementById(id);
  let current = 0;

  const controls = () => [
    ...slides[current].querySelectorAll(".geoinv-controls :is(.noUi-handle, select)"),
    ...slides[current].querySelectorAll(".geoinv-header button"),
  ];

  function show(index) {
    current = Math.max(0, Math.min(slides.length - 1, index));
    slides.forEach((slide, i) => slide.classList.toggle("current", i === current));
    byId("place").textContent = `${current + 1} / ${slides.length}`;
    byId("previous").disabled = current === 0;
    byId("next").disabled = current === slides.length - 1;
    byId("reveal").disabled = !slides[current].querySelector(".answer");
    controls()[0]?.focus();
  }

  const reveal = () => slides[current].classList.toggle("revealed");
  const choose = () => byId("lessons").showModal();

  // Tab, Enter and Escape are the dialog's own.
  function inList(event) {
    const step = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" };
    if (step[event.key]) document.activeElement[step[event.key]]?.focus();
  }

  // Tab goes round the slide's controls, and never out to the address bar.
  function tab(step) {
    const all = controls();
    const place = all.indexOf(document.activeElement);
    all.at(place < 0 ? 0 : (place + step) % all.length)?.focus();
  }

  function onKey(event) {
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    if (byId("lessons").open) return inList(event);
    const letter = event.target.isContentEditable ? "" : event.key.toLowerCase();
    if (letter === "a") reveal();
    else if (letter === "l") choose();
    else if (event.key === "PageDown") show(current + 1);
    else if (event.key === "PageUp") show(current - 1);
    else if (event.key === "Tab") tab(event.shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
    event.stopPropagation(); // A slider would take Page Down for a long step.
  }

  if (!slides.length) return;
  window.addEventListener("keydown", onKey, { capture: true });
  byId("previous").onclick = () => show(current - 1);
  byId("next").onclick = () => show(current + 1);
  byId("reveal").onclick = reveal;
  byId("choose").onclick = choose;
  byId("lessons").onclick = (event) => event.target.close?.();
  show(0);

  // The widgets arrive after the page; the arrow keys should work as soon as they do.
  const waiting = setInterval(() => {
    const first = slides[current].querySelector(".geoinv-marks") && controls()[0];
    if (document.activeElement === document.body) first?.focus();
    if (document.activeElement !== document.body) clearInterval(waiting);
  }, 100);
})();
