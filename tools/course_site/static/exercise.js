// gi.check for answers that are numbers. It follows exercises/kinds.py and
// comparing.py, and tests/site holds its replies to theirs, word for word.
{
  class NotYet extends Error {}
  const UNEVEN = "Your answer is not a number, or an array of numbers with equally long rows.";
  const NOT_A_NUMBER = "“{text}” is not a number. Give numbers such as 0.25, 1/4 or 2.5e-1, without units.";
  const PROBLEMS = {
    not_a_number: NOT_A_NUMBER,
    no_unit: NOT_A_NUMBER,
    ambiguous: "“{text}” can be read in two ways. Type {small} or {large}.",
    not_finite: "Your answer holds NaN or infinity. Look for a division by zero, or the root of a negative number.",
  };

  // Three ways to cut an answer into brackets and numbers. In the first, every comma
  // and space parts two numbers. In the second, a comma between digits is inside a
  // number. In the third, so is a space before three digits.
  const AS_PYTHON = /[[\]()]|[^\s,;[\]()]+/g;
  const WITH_COMMAS = /[[\]()]|(?:[^\s,;[\]()]|(?<=\d),(?=\d))+/g;
  const WITH_SPACES = /[[\]()]|(?:[^\s,;[\]()]|(?<=\d),(?=\d)|(?<=\d) (?=\d{3}(?!\d)))+/g;
  const isBracket = (word) => "[]()".includes(word);

  // "1,5" is one number or two, and so is "10 200". The count that is asked for decides.
  function wordsOf(text, count) {
    const cut = (way) => text.match(way) ?? [];
    const numbersIn = (words) => words.filter((word) => !isBracket(word));
    const isPythonList = /[[(][^\s;[\]()]*,[^\s;[\]()]*[\])]/.test(text); // such as [1,5]
    const isReadable = (word) => readNumber(word).problem !== "not_a_number" && !/^0\d/.test(word);
    const ways = (isPythonList ? [] : [WITH_COMMAS, AS_PYTHON, WITH_SPACES]).map(cut)
      .filter((words) => numbersIn(words).every(isReadable));
    return ways.find((words) => numbersIn(words).length === count) ?? ways[0] ?? cut(AS_PYTHON);
  }

  // Numbers as a person, Python or NumPy writes them. ";" ends a row. Axes of length 1 go.
  function read(text, key) {
    const plain = plainSymbols(text).replace(/(np\.)?(array|(float|int)\d+)|np\./g, "").replace(/±|\+\/-/g, " ");
    const rows = plain.includes(";") ? `[ ${plain.replace(/[[\]]/g, "").replace(/;(?=\s*\S)/g, " ][ ")} ]` : plain;
    const count = (key.expected ?? key).shape.reduce((product, length) => product * length, 1);
    // "2.000" is not two thousand if that is far larger than every number of the result.
    const high = key.expected ? 30 * Math.max(1, ...key.expected.values.map(Math.abs)) : Infinity;
    const context = { low: -high, high, ...(text.includes("[") && !/\d,\d/.test(text) && { decimal: "." }) };
    const numberFrom = (word) => {
      const { value, problem, fields } = readNumber(word, context);
      if (problem) throw new NotYet(fillIn(PROBLEMS[problem], fields));
      return value;
    };
    const open = [[]];
    for (const word of wordsOf(rows, count)) {
      if (!isBracket(word)) open.at(-1).push(numberFrom(word));
      else if ("[(".includes(word)) open.push([]);
      else if (open.length > 1) open.at(-2).push(open.pop());
      else throw new NotYet("A bracket is closed that was never opened.");
    }
    if (open.length > 1) throw new NotYet("A bracket is not closed.");
    const shapeOf = (item) => {
      if (!Array.isArray(item)) return [];
      const shapes = item.map(shapeOf);
      if (!item.length || shapes.some((shape) => `${shape}` !== `${shapes[0]}`)) throw new NotYet(UNEVEN);
      return item.length === 1 ? shapes[0] : [item.length, ...shapes[0]];
    };
    return { shape: shapeOf(open[0]), values: open[0].flat(Infinity) };
  }

  function wrongEntries(given, target, tolerance) {
    const size = target.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    // Only an entry that should be zero is judged against the size of the others.
    const floor = (value) => 1e-9 * size + (Math.abs(value) > 1e-9 * size ? 0 : 1e-3 * tolerance * size);
    const isClose = (value, i) => value !== null && Math.abs(given[i] - value) <= floor(value) + tolerance * Math.abs(value);
    return target.flatMap((value, i) => (isClose(value, i) ? [] : [i]));
  }

  const agrees = (given, { shape, values }, tolerance) =>
    `${given.shape}` === `${shape}` && !wrongEntries(given.values, values, tolerance).length;

  const describe = (shape) =>
    shape.length > 1 ? `a ${shape.join(" × ")} matrix`
    : shape.length ? `a vector of ${shape[0]} numbers` : "a single number";

  const shapeFault = (given, shape) =>
    `${given.shape}` === `${shape}` ? "" : `Your answer is ${describe(given.shape)}, but should be ${describe(shape)}.`;

  function slipIn(given, { slips, tolerance }) {
    const listed = (opening, found) => [opening, ...found.map(({ reply }) => reply)].join("\n- ");
    for (const group of slips) {
      const near = group.filter((slip) => agrees(given, slip, tolerance));
      const seen = near.filter(({ shape, roundings }) => roundings.some((values) => agrees(given, { shape, values }, 1e-3)));
      if (seen.length === 1) return seen[0].reply;
      if (seen.length) return listed("More than one slip gives this result. See which is yours:", seen);
      if (near.length) return listed("It is near a slip's result, so check for this:", near);
    }
    return "";
  }

  function missOf(given, { expected, tolerance }) {
    const within = `within ${written(100 * tolerance, ".6g")}%`;
    if (agrees(given, expected, 5 * tolerance))
      return `Close, but not ${within}. If you rounded along the way, keep more digits; if not, try the hint.`;
    const wrong = wrongEntries(given.values, expected.values, tolerance);
    if (expected.shape.length !== 1 || wrong.length === expected.values.length)
      return `Your answer is not ${within} of the result. Try the hint.`;
    const entries = wrong.slice(0, 8).map((index) => index + 1).join(", ");
    return `Partly right. Look again at entry ${entries}${wrong.length > 8 ? " and others" : ""} (from 1).`;
  }

  const faultByValue = (given, key) =>
    agrees(given, key.expected, key.tolerance) ? ""
    : slipIn(given, key) || shapeFault(given, key.expected.shape) || missOf(given, key);

  // As Python's format() writes it, for the formats that tracing.py lets through.
  function written(number, format) {
    const [, plus, z, digits, kind] = format.match(/(\+?)(z?)\.(\d+)(.)/);
    const fixed = (value, places) => value.toLocaleString("en", {
      useGrouping: false, roundingMode: "halfEven", minimumFractionDigits: places, maximumFractionDigits: places,
    });
    const size = Math.abs(number), trimmed = (text) => text.replace(/(\.\d*?)0*$/, "$1").replace(/\.$/, "");
    const [mantissa, power] = size.toExponential(Math.max(digits - 1, 0)).split("e");
    const text =
      kind === "f" ? fixed(size, digits)
      : kind === "%" ? `${fixed(100 * size, digits)}%`
      : power >= -4 && power < +digits ? trimmed(fixed(size, digits - 1 - power))
      : `${trimmed(mantissa)}e${power?.replace(/(?<=[-+])\d$/, "0$&")}`;
    return (number < 0 && !(z && parseFloat(text) === 0) ? "-" : plus) + text;
  }

  const OPERATIONS = {
    add: (a, b) => a + b, subtract: (a, b) => a - b, multiply: (a, b) => a * b, divide: (a, b) => a / b,
    power: Math.pow, maximum: Math.max, minimum: Math.min, negative: (a) => -a,
    absolute: Math.abs, sqrt: Math.sqrt, exp: Math.exp, log: Math.log,
    logical_or: (a, b) => Boolean(a || b), logical_and: (a, b) => Boolean(a && b),
    less: (a, b) => a < b, less_equal: (a, b) => a <= b, greater: (a, b) => a > b, greater_equal: (a, b) => a >= b,
    equal: (a, b) => +a === +b, not_equal: (a, b) => +a !== +b,
  };

  // Follows the decisions that tracing.py found in the key.
  function faultByRule(given, { shape, steps, tree }) {
    const isGrid = `${shape}` === `${given.values.length}`; // cells, read row by row
    const fault = isGrid ? "" : shapeFault(given, shape), results = [];
    if (fault) return fault;
    for (const [name, ...operands] of steps)
      results.push(
        name === "entry" ? given.values[operands[0]]
        : name === "number" ? operands[0]
        : OPERATIONS[name](...operands.map((step) => results[step])));
    while (Array.isArray(tree)) tree = tree[results[tree[0]] ? 1 : 2];
    return tree.replace(/⟦(\d+)\|(.*?)⟧/g, (_, step, format) => written(results[step], format));
  }

  function reply(text, key) {
    if (!text.replaceAll("...", "").trim()) return "○ Your turn: type your answer in the box.";
    try {
      const fault = (key.expected ? faultByValue : faultByRule)(read(text, key), key);
      return fault ? `✗ Not yet. ${fault}` : `✓ Correct. ${key.takeaway}`.trim();
    } catch (error) {
      if (error instanceof NotYet) return `✗ Not yet. ${error.message}`;
      throw error;
    }
  }

  for (const form of document.querySelectorAll(".geoinv-exercise")) {
    const [input, button, output] = form.elements;
    form.onsubmit = (event) => {
      event.preventDefault();
      output.value = reply(input.value, JSON.parse(atob(form.dataset.key)));
      output.dataset.sign = output.value[0];
    };
    input.oninput = () => (output.value = ""); // The reply was to another answer.
    button.disabled = false;
  }
}
