// Explorers whose frames were drawn ahead of time. drawing.py has their format.
{
  const MOST_FILES = 150; // kept in memory, for each explorer
  const PATIENCE = 300; // milliseconds, before a wait is remarked on

  // Fetches each file once. `have` gives it at once, if it has come.
  class Files {
    #entries = new Map();
    constructor(folder) {
      this.folder = folder;
    }
    have(name) {
      return this.#entries.get(name)?.content;
    }
    get(name) {
      const entry = this.#entries.get(name) ?? {};
      this.#entries.delete(name); // The one used longest ago is then the first.
      this.#entries.set(name, entry);
      if (this.#entries.size > MOST_FILES) this.#entries.delete(this.#entries.keys().next().value);
      return (entry.promise ??= this.#read(`${this.folder}/${name}`).then(
        (content) => (entry.content = content),
        (error) => {
          this.#entries.delete(name);
          throw error;
        },
      ));
    }
    async #read(address) {
      if (address.endsWith(".png")) {
        const image = Object.assign(new Image(), { src: address, alt: "" });
        await image.decode();
        return image;
      }
      const response = await fetch(address);
      if (!response.ok) throw Object.assign(new Error(address), { status: response.status });
      return new Response(response.body.pipeThrough(new DecompressionStream("gzip"))).json();
    }
  }

  const nearest = (stops, gap) => stops.reduce((a, b) => (gap(b) < gap(a) ? b : a));

  class Explorer {
    constructor(box) {
      const { folder, controls, oneBackground, sentences } = JSON.parse(box.dataset.facts);
      Object.assign(this, { box, controls, oneBackground, sentences, files: new Files(folder) });
      this.opening = Object.fromEntries(controls.map(({ name, start }) => [name, start]));
      this.setting = this.opening;
      for (const control of controls) this.equip(control);
      this.part("reset").onclick = () => this.move(this.opening);
      this.part("fetching button").onclick = () => this.show();
      for (const input of box.querySelectorAll(":disabled")) input.disabled = false;
      new IntersectionObserver(([sight]) => sight.isIntersecting && this.fetchAround(), {
        rootMargin: "300px",
      }).observe(box);
    }

    part(name) {
      return this.box.querySelector(`.geoinv-${name}`);
    }

    // Gives the control a `display`, which makes its inputs show a stop.
    equip(control) {
      const { name, kept, texts } = control;
      const row = this.box.querySelector(`[data-name="${name}"]`);
      const input = row.querySelector("input, select, button");
      if (input.matches("button")) {
        input.onclick = () => this.move({ [name]: (this.setting[name] + 1) % kept.length });
        control.display = (draw) =>
          (row.querySelector("output").value = fillIn(this.sentences.draw, { number: draw + 1, count: kept.length }));
      } else if (input.matches("select")) {
        input.onchange = () => this.move({ [name]: input.selectedIndex });
        control.display = (stop) => (input.selectedIndex = stop);
      } else {
        const field = row.querySelector(".widget-readout");
        let dragged = false;
        input.onpointerdown = () => (dragged = true);
        for (const kind of ["keydown", "change"]) input.addEventListener(kind, () => (dragged = false));
        input.oninput = () => {
          const now = this.setting[name], asked = input.valueAsNumber;
          // A key must get past the stops that are not kept.
          const stops = kept.filter((stop) => dragged || Math.sign(stop - now) === Math.sign(asked - now));
          this.move({ [name]: nearest(stops, (stop) => Math.abs(stop - asked)) });
        };
        field.onchange = () => this.takeTyped(control, field.value.trim());
        field.onfocus = () => field.select();
        control.display = (stop) => {
          input.value = stop;
          input.setAttribute("aria-valuetext", (field.value = texts[stop]));
        };
      }
      for (const kind of ["focus", "pointerenter"])
        input.addEventListener(kind, () => kept.forEach((stop) => this.fetchAhead({ [name]: stop })));
    }

    takeTyped({ name, kept, texts, values, unit }, text) {
      if (text === texts[this.setting[name]]) return this.move({});
      const [low, high] = [values[0], values.at(-1)];
      const { value, problem, fields } = readNumber(text, { unit, low, high });
      const range = fillIn(this.sentences.range, { low: texts[0], high: texts.at(-1) });
      if (problem) {
        this.move({});
        this.part("typed").textContent = `${fillIn(this.sentences.problems[problem], fields)} ${range}`;
        return;
      }
      const wanted = Math.min(Math.max(value, low), high);
      const stop = nearest(kept, (stop) => Math.abs(values[stop] - wanted));
      this.move({ [name]: stop });
      // A stop's text has six figures.
      if (values[stop].toPrecision(6) === value.toPrecision(6)) return;
      this.part("typed").textContent = `${fillIn(this.sentences.nearest, { text, stop: texts[stop] })} ${range}`;
    }

    move(changes) {
      const moved = Object.keys(changes).some((name) => changes[name] !== this.setting[name]);
      this.setting = { ...this.setting, ...changes };
      for (const { name, display } of this.controls) display(this.setting[name]);
      this.part("typed").textContent = "";
      if (moved) this.show();
    }

    // The file of a setting's line, and its place in that line.
    locate(setting) {
      const stops = this.controls.map(({ name }) => setting[name]);
      const place = this.controls.at(-1)?.kept.indexOf(stops.pop()) ?? 0;
      return [`${["line", ...stops].join("-")}.bin`, place];
    }

    async fetch(setting) {
      const [line, place] = this.locate(setting);
      const frame = (await this.files.get(line))[place];
      return [frame, frame.background && (await this.files.get(frame.background))];
    }

    fetchAhead(changes) {
      // A failure matters only once that frame is asked for, and it is then tried again.
      this.fetch({ ...this.setting, ...changes }).catch(() => {});
    }

    fetchAround() {
      for (const { name, kept } of this.controls) {
        const place = kept.indexOf(this.setting[name]);
        for (const stop of kept.slice(Math.max(place - 1, 0), place + 2)) this.fetchAhead({ [name]: stop });
      }
    }

    // The old frame is hidden as soon as a control moves, even if the new one has not come.
    async show() {
      const { setting } = this, [line, place] = this.locate(setting);
      let frame = this.files.have(line)?.[place];
      let background = frame?.background && this.files.have(frame.background);
      clearTimeout(this.timer);
      this.say("");
      if (background === undefined) {
        this.box.dataset.state = this.oneBackground ? "no-marks" : "no-picture";
        this.timer = setTimeout(() => this.say(this.sentences.fetching), PATIENCE);
        let failure;
        [frame, background] = await this.fetch(setting).catch((error) => ((failure = error), []));
        if (`${this.locate(this.setting)}` !== `${[line, place]}`) return;
        clearTimeout(this.timer);
        if (failure) return this.say(this.explain(failure), true);
        this.say("");
      }
      this.paint(frame, background);
      this.timer = setTimeout(() => this.fetchAround(), 50);
    }

    paint({ alt, marks, readout, problem }, background) {
      const host = this.part("marks"), old = this.part("picture > img");
      if (background && background !== old) old.replaceWith(background);
      // Matplotlib's SVG has a style for "*", which a shadow root keeps from the page.
      const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
      root.innerHTML = `<style>svg { all: initial; display: block; width: 100%; height: 100%; visibility: inherit; }</style>${marks}`;
      this.part("picture").setAttribute("aria-label", alt);
      this.part("readout").innerHTML = readout;
      this.part("problem > div").innerHTML = problem;
      this.box.dataset.state = background ? "shown" : "failed";
    }

    explain({ status }) {
      const { not_fetched, opened_as_file, server_answered } = this.sentences;
      if (location.protocol === "file:") return `${not_fetched} ${opened_as_file}`;
      return status ? `${not_fetched} ${fillIn(server_answered, { status })}` : not_fetched;
    }

    say(text, offerRetry = false) {
      this.part("fetching span").textContent = text;
      this.part("fetching button").hidden = !offerRetry;
    }
  }

  for (const box of document.querySelectorAll(".geoinv-explorer")) new Explorer(box);
}
