// Two matters of layout that a style sheet cannot settle.
{
  // A line must not break between a formula and the punctuation after it.
  for (const formula of document.querySelectorAll("article span.math")) {
    const text = formula.nextSibling, [marks] = text?.data?.match(/^[.,;:?!)]+/) ?? [];
    if (!marks) continue;
    text.splitText(marks.length);
    const whole = Object.assign(document.createElement("span"), { className: "geoinv-unbroken" });
    formula.before(whole);
    whole.append(formula, text);
  }

  // A table or formula that is cut at a gap would look complete.
  const isCut = (box) =>
    box.scrollWidth > box.clientWidth + parseFloat(getComputedStyle(box).paddingRight) + 4;
  const hints = new ResizeObserver((changes) => requestAnimationFrame(() => {
    // Measured without the hint, which changes the overflow and would make itself blink.
    const boxes = changes.map((change) => change.target);
    for (const box of boxes) box.classList.remove("geoinv-scrolls");
    for (const box of boxes.filter(isCut)) box.classList.add("geoinv-scrolls");
  }));
  const wide = ".math-wrapper, .table-wrapper, .cell_output pre, .output.text_html:has(table), p:has(.math)";
  for (const box of document.querySelectorAll(`article :is(${wide})`)) hints.observe(box);
}
