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
  const hints = new ResizeObserver((changes) => requestAnimationFrame(() => {
    for (const { target } of changes)
      target.classList.toggle("geoinv-scrolls", target.scrollWidth > target.clientWidth + 4);
  }));
  const boxes = "div.math, .table-wrapper, .cell_output pre, .output.text_html:has(table), p:has(.math)";
  for (const box of document.querySelectorAll(`article :is(${boxes})`)) hints.observe(box);
}
