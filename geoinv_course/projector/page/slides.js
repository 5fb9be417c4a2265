// One slide at a time, driven by a keyboard, a mouse or a presenter's remote.
(() => {
  const CONTROL = ".geoinv-controls :is(.noUi-handle, select)";
  const ARROWS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
  const byId = (id) => document.getElementById(id);
  const slides = [...document.querySelectorAll(".slide")];
  const lastUsed = new Map(); // for each slide, the control that the arrows move
  let slide = slides[0];

  // The question or the answer, whichever is on show.
  const text = () => slide.querySelector(slide.matches(".revealed") ? ".answer" : ".question");
  const hasMore = (box) => box && box.scrollHeight - box.scrollTop > box.clientHeight + 2;
  const hasHiddenAnswer = () => slide.querySelector(".answer") && !slide.matches(".revealed");
  const visible = (selector) => [...slide.querySelectorAll(selector)].filter((part) => part.offsetWidth);
  const control = () => visible(CONTROL).find((part) => part === lastUsed.get(slide)) ?? visible(CONTROL)[0];

  // Make room for a long answer, and bring the footer up to date.
  function arrange() {
    const box = text();
    slide.classList.remove("long-answer");
    if (box?.matches(".answer") && box.scrollHeight > box.clientHeight + 2) slide.classList.add("long-answer");
    slide.classList.toggle("has-more", Boolean(hasMore(box)));
    byId("place").textContent = `${slides.indexOf(slide) + 1} / ${slides.length}`;
    byId("reveal").disabled = !slide.querySelector(".answer");
    byId("previous").disabled = slide === slides[0] && !slide.matches(".revealed") && !box?.scrollTop;
    byId("next").disabled = slide === slides.at(-1) && !hasHiddenAnswer() && !hasMore(box);
  }

  function show(index) {
    slide = slides[index] ?? slide;
    for (const other of slides) other.classList.toggle("current", other === slide);
    history.replaceState(null, "", `#${slides.indexOf(slide) + 1}`); // A reload keeps the place.
    arrange();
    control()?.focus();
  }

  function toggleAnswer() {
    if (!slide.querySelector(".answer")) return;
    slide.classList.toggle("revealed");
    arrange();
    control()?.focus();
  }

  function scrollText(direction) {
    text().scrollTop += direction * 0.8 * text().clientHeight;
    arrange();
  }

  // A remote has two keys. They go through the question, the answer and the next slide.
  function forward() {
    if (!byId("kernel-stopped").hidden) location.reload();
    else if (hasMore(text())) scrollText(1);
    else if (hasHiddenAnswer()) toggleAnswer();
    else show(slides.indexOf(slide) + 1);
  }

  function back() {
    if (text()?.scrollTop > 0) scrollText(-1);
    else if (slide.matches(".revealed")) toggleAnswer();
    else show(slides.indexOf(slide) - 1);
  }

  // Some remotes send arrows, which cannot be told from the keyboard's own.
  const arrowsTurnSlides = () => byId("arrows-move-control").hidden;
  function setArrows(turnSlides) {
    byId("arrows-move-control").hidden = turnSlides;
    byId("arrows-turn-slides").hidden = !turnSlides;
    sessionStorage.setItem("geoinv-arrows", turnSlides ? "slides" : "control");
  }

  // Tab goes round the slide's controls, and never out to the address bar.
  function tab(step) {
    const all = [...visible(CONTROL), ...visible(".geoinv-header button")];
    const place = all.indexOf(document.activeElement);
    all.at(place < 0 ? 0 : (place + step) % all.length)?.focus();
  }

  // What a key does, or nothing if the key is for the part that has the focus.
  function actionOf({ key, shiftKey, target }) {
    if (key === "PageDown") return forward;
    if (key === "PageUp") return back;
    if (key === "Tab") return () => tab(shiftKey ? -1 : 1);
    if (target.isContentEditable) return; // A value is being typed.
    if (key in ARROWS && !shiftKey && (arrowsTurnSlides() || !control())) return ARROWS[key] > 0 ? forward : back;
    if ((key in ARROWS || key === "Home" || key === "End") && !target.matches(CONTROL) && control()) {
      return () => {
        control().focus();
        control().dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true }));
      };
    }
    const button = { a: "reveal", l: "choose", r: "remote" }[key.toLowerCase()];
    return button && (() => byId(button).click());
  }

  function onKey(event) {
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    if (byId("lessons").open) return moveInList(event);
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation(); // A slider would take Page Down for a long step.
    action();
  }

  // Tab, Enter and Escape are the dialog's own.
  function moveInList({ key }) {
    if (key === "ArrowDown") document.activeElement.nextElementSibling?.focus();
    if (key === "ArrowUp") document.activeElement.previousElementSibling?.focus();
  }

  function rememberControl({ target }) {
    const used = target.closest(".geoinv-controls > *")?.querySelector(".noUi-handle, select");
    if (used) lastUsed.set(slide, used);
  }

  // A click on a button or on the picture would take the arrows away from the control.
  function keepFocus(event) {
    const isMouse = event.detail > 0;
    if (isMouse && !event.target.isContentEditable && !byId("lessons").open) control()?.focus();
  }

  // The server forgets a kernel that has died.
  async function checkPython() {
    const { baseUrl, kernelId } = JSON.parse(byId("jupyter-config-data").textContent);
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}`).catch(() => null);
    const isExplained = slide.matches(".message");
    byId("server-stopped").hidden = Boolean(reply);
    byId("kernel-stopped").hidden = !reply || reply.ok || isExplained;
    setTimeout(checkPython, 2000);
  }

  addEventListener("keydown", onKey, { capture: true });
  addEventListener("focusin", rememberControl);
  addEventListener("pointerdown", rememberControl, { capture: true });
  addEventListener("click", keepFocus);
  byId("previous").onclick = back;
  byId("next").onclick = forward;
  byId("reveal").onclick = toggleAnswer;
  byId("remote").onclick = () => setArrows(!arrowsTurnSlides());
  byId("choose").onclick = () => byId("lessons").showModal();
  byId("lessons").onclick = (event) => event.target.close?.();
  setArrows(sessionStorage.getItem("geoinv-arrows") === "slides");
  show(Number(location.hash.slice(1)) - 1);
  checkPython();

  // Text and formulas arrive after the page, and the window may change its size.
  const sizes = new ResizeObserver(() => requestAnimationFrame(arrange));
  for (const box of document.querySelectorAll("#rendered_cells, .question, .answer")) {
    sizes.observe(box);
    box.addEventListener("scroll", arrange);
  }

  // So do the widgets. The arrow keys should work as soon as they are there.
  const waiting = setInterval(() => {
    if (document.activeElement === document.body && slide.querySelector(".geoinv-marks")) control()?.focus();
    if (document.activeElement !== document.body) clearInterval(waiting);
  }, 100);
})();
