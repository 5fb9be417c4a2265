// Reads a number as a person types it. This is the grammar of typed_numbers.py, which
// gives the reasons for it, and the sentence for each kind of problem.
// Returns { value }, or { problem, fields }. `low` and `high` are the expected range.
function readNumber(typed, { unit = "", low = -Infinity, high = Infinity, decimal = browsersDecimalMark() } = {}) {
  const NUMBER = /^(?<sign>[+-]?) ?(?:10\^(?<tenTo>[+-]?\d+)|(?<digits>[\d.,]+(?:[ _']\d[\d.,]*)*)(?:(?:[eE]|×10\^)(?<power>[+-]?\d+))?)/;
  const UNGROUPED = /^(\d+[.,]?\d*|[.,]\d+)$/;
  const GROUPED = /^[1-9]\d{0,2}(?<mark>[., _'])\d{3}(\k<mark>\d{3})*((?!\k<mark>)[.,]\d*)?$/;
  const text = typed.trim();
  const problem = (kind, fields) => ({ problem: kind, fields: { text, ...fields } });

  const checked = (value, shouldBeZero) =>
    Number.isFinite(value) && (value !== 0 || shouldBeZero) ? { value } : problem("not_finite");

  function valueOf({ sign, digits = "1", tenTo, power = tenTo }, isInRange) {
    const ungrouped = UNGROUPED.test(digits), grouped = digits.match(GROUPED);
    if (ungrouped && grouped && !power) return decimalsOrThousands(sign + digits, isInRange);
    if (!ungrouped && !grouped) return problem("not_a_number");
    const bare = ungrouped ? digits : digits.replaceAll(grouped.groups.mark, "");
    return checked(Number(`${sign}${bare.replace(",", ".")}e${power ?? 0}`), !/[1-9]/.test(bare));
  }

  function decimalsOrThousands(number, isInRange) {
    const whole = number.slice(0, -4), lastThree = number.slice(-3);
    const small = Number(`${whole}.${lastThree}`), large = Number(whole + lastThree);
    const isDecimalMark = number.at(-4) === decimal, endsInZero = number.endsWith("0");
    const signs = [isDecimalMark, !endsInZero, isInRange(small) && !isInRange(large)];
    if (isInRange(large) && !isInRange(small)) {
      if (!isDecimalMark) return { value: large };
    } else if (signs.filter(Boolean).length >= 2) return { value: small };
    const decimals = endsInZero ? lastThree.replace(/0+$/, "") : `${lastThree}0`;
    return problem("ambiguous", { text: number, small: decimals ? `${whole}.${decimals}` : whole, large: whole + lastThree });
  }

  function loosely(name) {
    const bare = plainSymbols(name).replace(/[ ^°º]/g, "").normalize("NFKC");
    return bare.startsWith("M") ? `M${bare.slice(1).toLowerCase()}` : bare.toLowerCase();
  }

  function unitProblem(rest) {
    if (!rest || (unit && loosely(rest) === loosely(unit))) return null;
    if (!/^[\p{L}°%‰]/u.test(rest)) return problem("not_a_number");
    return unit ? problem("other_unit", { unit }) : problem("no_unit");
  }

  const plain = plainSymbols(text), top = plain.match(NUMBER);
  if (!top) return problem("not_a_number");
  const rest = plain.slice(top[0].length), bottom = rest.startsWith("/") && rest.slice(1).match(NUMBER);
  if (!bottom) return unitProblem(rest.trim()) ?? valueOf(top.groups, (value) => low <= value && value <= high);

  if (bottom[0].includes("×")) return problem("not_a_number");
  const [above, below] = [top, bottom].map((part) => valueOf(part.groups, () => true));
  return unitProblem(rest.slice(1 + bottom[0].length).trim())
    ?? [above, below].find((part) => part.problem)
    ?? checked(above.value / below.value, above.value === 0);
}

// Writes each operator in one way, with no spaces around it.
function plainSymbols(text) {
  return text
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, (raised) => `^${raised.normalize("NFKC")}`)
    .replace(/[⁻−–]/g, "-").replaceAll("⁺", "+")
    .replace(/\s+/g, " ")
    .replace(/ ?(\*\*|\^) ?/g, "^")
    .replace(/\^[({]([+-]?\d+)[)}]/g, "^$1")
    .replace(/ ?[×xX*·⋅] ?(?=10\^)/g, "×")
    .replace(/ ?\/ ?/g, "/");
}

function browsersDecimalMark() {
  return (0.5).toLocaleString().includes(",") ? "," : ".";
}

// Puts the fields into a sentence from Python, where it has "{name}".
function fillIn(sentence, fields) {
  return sentence.replace(/\{(\w+)\}/g, (_, name) => fields[name]);
}
