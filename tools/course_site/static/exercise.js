// gi.check for answers that are numbers. It compares in the order of exercises/kinds.py.
// Every margin and sentence comes from answers.py, and tests/site checks that the
// replies are those of the notebook, word for word.
{
  class NotYet extends Error {}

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
    const count = key.shape.reduce((product, length) => product * length, 1);
    // "2.000" is not two thousand if that is far larger than every number of the result.
    const high = key.expected ? 30 * Math.max(1, ...key.expected.values.map(Math.abs)) : Infinity;
    const context = { low: -high, high, ...(text.includes("[") && !/\d,\d/.test(text) && { decimal: "." }) };
    const numberFrom = (word) => {
      const { value, problem, fields } = readNumber(word, context);
      if (problem) throw new NotYet(fillIn(key.problems[problem], fields));
      return value;
    };
    const open = [[]];
    for (const word of wordsOf(rows, count)) {
      if (!isBracket(word)) open.at(-1).push(numberFrom(word));
      else if ("[(".includes(word)) open.push([]);
      else if (open.length > 1) open.at(-2).push(open.pop());
      else throw new NotYet(key.sentences.notOpened);
    }
    if (open.length > 1) throw new NotYet(key.sentences.notClosed);
    const shapeOf = (item) => {
      if (!Array.isArray(item)) return [];
      const shapes = item.map(shapeOf);
      if (!item.length || shapes.some((shape) => `${shape}` !== `${shapes[0]}`)) throw new NotYet(key.sentences.notNumbers);
      return item.length === 1 ? shapes[0] : [item.length, ...shapes[0]];
    };
    return { shape: shapeOf(open[0]), values: open[0].flat(Infinity) };
  }

  const hasShape = (given, { shape }) => `${given.shape}` === `${shape}`;
  const equals = (given, values) => given.values.every((value, i) => value === values[i]);

  // A value of null stands for NaN or infinity, which no answer matches.
  function wrongEntries(given, { values, margins }) {
    const isRight = (i) => values[i] !== null && Math.abs(given.values[i] - values[i]) <= margins[i];
    return [...values.keys()].filter((i) => !isRight(i));
  }

  const agrees = (given, target) => hasShape(given, target) && !wrongEntries(given, target).length;

  function shapeFault(given, key) {
    if (hasShape(given, key)) return "";
    const { isNumber, isVector, isMatrix, needsShape } = key.sentences;
    const sentence = [isNumber, isVector][given.shape.length] ?? isMatrix;
    return `${fillIn(sentence, { count: given.shape[0], shape: given.shape.join(" × ") })} ${needsShape}`;
  }

  // As is_rounding_of in comparing.py, which gives the reasons.
  function roundingIn(given, key) {
    const { expected, byFigures, byDecimals, slips: [ownSlips] } = key;
    const isSlip = ownSlips.some((slip) => hasShape(given, slip) && equals(given, slip.values));
    if (isSlip || !hasShape(given, key)) return "";
    if (given.values.every((value, i) => value === byFigures[0][i] || value === 0)) return "";
    const isRounded = (i) => byFigures.some((values) => values[i] === given.values[i]);
    const isRounding = wrongEntries(given, expected).every(isRounded) || byDecimals.some((values) => equals(given, values));
    return isRounding ? fillIn(key.sentences.rounded, key) : "";
  }

  function slipIn(given, { slips, sentences }) {
    const listed = (opening, found) => [opening, ...found.map(({ reply }) => reply)].join("\n- ");
    const hasDigitsOf = ({ shape, roundings, digitMargins }) =>
      roundings.some((values) => agrees(given, { shape, values, margins: digitMargins }));
    for (const group of slips) {
      const near = group.filter((slip) => agrees(given, slip)), seen = near.filter(hasDigitsOf);
      if (seen.length === 1) return seen[0].reply;
      if (seen.length) return listed(sentences.severalSlips, seen);
      if (near.length) return listed(sentences.nearSlips, near);
    }
    return "";
  }

  function missOf(given, key) {
    const { expected, close, sentences, mostListed } = key;
    const sizesOf = (array) => ({ ...array, values: array.values.map(Math.abs) });
    if (agrees(sizesOf(given), sizesOf(expected))) return sentences.signs;
    if (agrees(given, close)) return fillIn(sentences.close, key);
    const wrong = wrongEntries(given, expected);
    if (key.shape.length !== 1 || wrong.length === expected.values.length) return fillIn(sentences.far, key);
    const entries = wrong.slice(0, mostListed).map((index) => index + 1).join(", ");
    return fillIn(sentences.entries[wrong.length - 1] ?? sentences.entries.at(-1), { entries });
  }

  const faultByValue = (given, key) =>
    agrees(given, key.expected) ? ""
    : roundingIn(given, key) || slipIn(given, key) || shapeFault(given, key) || missOf(given, key);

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
  function faultByRule(given, key) {
    let { steps, tree } = key;
    const isGrid = `${key.shape}` === `${given.values.length}`; // cells, read row by row
    const fault = isGrid ? "" : shapeFault(given, key), results = [];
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
    if (!text.replaceAll("...", "").trim()) return key.sentences.unanswered;
    try {
      const fault = (key.expected ? faultByValue : faultByRule)(read(text, key), key);
      return fault ? `${key.sentences.notYet} ${fault}` : key.sentences.correct;
    } catch (error) {
      if (error instanceof NotYet) return `${key.sentences.notYet} ${error.message}`;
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
