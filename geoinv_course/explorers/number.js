// The number that opens a text such as "1.5×10⁻⁶ mGal", "1e-6" or "0,5 km".
function numberIn(text) {
  const found = text
    .replace(/[⁻⁰¹²³⁴-⁹]+/, "^$&").normalize("NFKC").replaceAll("−", "-").replace(",", ".")
    .replace(/^\s*(-?)10\^/, "$11e").replace(/\s*[×x*]\s*10\^/, "e")
    .match(/^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?![\d.,^])/i);
  return found ? Number(found[1]) : NaN;
}
