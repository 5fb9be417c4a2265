// The course's JupyterLab extension. It is written by hand and needs no build.
// geoinv_course/outputs.py says what a still is, and defines these two names.
(() => {
  const RECORD = "geoinv_still", COPIES = "geoinv_stills";
  const ADVICE_STYLE = "font-family: var(--jp-ui-font-family); text-align: center; opacity: 0.75";

  // Gives a PNG its alternative text, and a still its advice. Neither is exported.
  function describePictures(renderers) {
    const usual = renderers.getFactory("image/png");
    function createRenderer(options) {
      const renderer = usual.createRenderer(options);
      const render = renderer.renderModel.bind(renderer);
      renderer.renderModel = async (output) => {
        await render(output);
        const alt = output.metadata["image/png"]?.alt, record = output.metadata[RECORD];
        const picture = renderer.node.querySelector("img");
        if (alt && picture) picture.alt = alt;
        renderer.toggleClass("geoinv-still", Boolean(record));
        if (!record || renderer.node.querySelector(".geoinv-advice")) return;
        const advice = { className: "geoinv-advice", style: ADVICE_STYLE, textContent: record.advice };
        renderer.node.append(Object.assign(document.createElement("div"), advice));
      };
      return renderer;
    }
    const factory = { safe: usual.safe, mimeTypes: ["image/png"], createRenderer };
    renderers.addFactory(factory, renderers.getRank("image/png"));
  }

  // JupyterLab updates only the cell that was run. This also reaches a cell that was
  // pasted or loaded again, and leaves a copy where running the cell does not clear it.
  function keepStill(notebook, { data, metadata }) {
    const record = metadata?.[RECORD];
    if (!record) return;
    const kept = record.keep_picture ? data : { "text/plain": data["text/plain"] };
    for (const cell of notebook.cells) {
      for (let index = 0; index < (cell.outputs?.length ?? 0); index++) {
        const shown = cell.outputs.get(index).metadata[RECORD];
        if (shown?.id !== record.id) continue;
        if (shown.time !== record.time)
          cell.outputs.set(index, { output_type: "display_data", data, metadata });
        const copy = { [record.key]: { data: kept, metadata } };
        cell.setMetadata(COPIES, { ...cell.getMetadata(COPIES), ...copy });
      }
    }
  }

  function activate(app, renderers, notebooks) {
    describePictures(renderers);
    notebooks.widgetAdded.connect((_, panel) =>
      panel.sessionContext.iopubMessage.connect(
        (_, message) => panel.model && keepStill(panel.model, message.content)));
  }

  // JupyterLab loads an extension as a webpack container: `init` receives the packages
  // that it shares, and `get` gives a function that returns the extension's module.
  let shared;
  const load = async (name) => (await Object.values(shared[name])[0].get())();
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.geoinv = {
    init(packages) {
      shared = packages;
    },
    async get() {
      const { IRenderMimeRegistry } = await load("@jupyterlab/rendermime");
      const { INotebookTracker } = await load("@jupyterlab/notebook");
      const requires = [IRenderMimeRegistry, INotebookTracker];
      const plugin = { id: "geoinv:stills", autoStart: true, requires, activate };
      return () => ({ __esModule: true, default: plugin });
    },
  };
})();
