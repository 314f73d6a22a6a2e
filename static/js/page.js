// Starts the page's Go program, and gives it the browser's services.

import { listen, render, reveal } from "./dom.js";
import { download, files, keep, rasterise } from "./files.js";
import { blobOf, compileEngine, lock, textOf, unzipped } from "./load.js";

/**
 * @param {WebAssembly.Module} engine
 * @param {(event: AppEvent) => void} tell
 */
function workerPool(engine, tell) {
  // A worker from a blob: address inherits the page's policies, and so the lock.
  const source = URL.createObjectURL(new Blob([textOf("go"), textOf("worker")], { type: "text/javascript" }));
  /** @type {Map<number, Worker>} */
  const workers = new Map();

  /** @param {number} n */
  const stop = (n) => {
    workers.get(n)?.terminate();
    workers.delete(n);
  };
  /** @param {number} n */
  const start = (n) => {
    const worker = new Worker(source);
    /** @param {string} cause */
    const crash = (cause) => {
      if (workers.get(n) === worker) {
        stop(n);
        tell({ action: "crash", worker: n, value: cause });
      }
    };
    worker.onerror = (event) => crash(event.message ?? "the worker did not start");
    worker.onmessage = ({ data }) => {
      if (data.crash !== undefined) {
        crash(data.crash);
      } else if (workers.get(n) === worker) {
        tell({ action: "reply", worker: n, value: data.reply, file: data.output && keep(data.output, "") });
      }
    };
    worker.postMessage({ engine });
    workers.set(n, worker);
    return worker;
  };
  /**
   * @param {number} n
   * @param {string} request
   */
  const send = (n, request) => (workers.get(n) ?? start(n)).postMessage({ request, files });
  start(0); // the main worker gets ready while the page does
  return { send, stop };
}

async function startPage() {
  /** @type {Settings} */
  const settings = JSON.parse(textOf("settings"));
  const engine = await compileEngine(settings);
  const locked = await lock(settings.lock);
  for (const file of settings.examples.flatMap((example) => example.files)) {
    Object.assign(file, keep(await new Response(unzipped(blobOf(file.data))).blob(), file.name), { data: undefined });
  }

  /** @type {(event: AppEvent) => void} */
  let handle = () => {};
  // Patching can blur a field, which fires an event. That one waits until the app has returned.
  /** @param {AppEvent} event */
  const tell = (event) => (busy ? queueMicrotask(() => tell(event)) : run(event));
  let busy = false;
  /** @param {AppEvent} event */
  const run = (event) => {
    busy = true;
    try {
      handle(event);
    } finally {
      busy = false;
    }
  };
  /** @param {string} what */
  const failed = (what) => (/** @type {Error} */ error) => tell({ action: "failed", value: `${what}: ${error.message}` });

  globalThis.kinfrailHost = {
    ...workerPool(engine, tell),
    render,
    reveal,
    environment: JSON.stringify({
      locked,
      address: location.href.split("#")[0],
      fragment: location.hash.slice(1),
      cores: navigator.hardwareConcurrency,
      examples: settings.examples,
    }),
    /** @param {(event: AppEvent) => void} handler */
    listen: (handler) => {
      handle = handler;
      listen(tell);
    },
    /** @param {Uint8Array<ArrayBuffer>} bytes */
    keep: (bytes) => keep(new Blob([bytes]), "").id,
    /** @param {number} id */
    forget: (id) => files.delete(id),
    /** @type {(id: number, name: string, type: string) => void} */
    save: (id, name, type) => {
      const blob = new Blob([files.get(id) ?? ""], { type });
      if (type === "image/png") {
        rasterise(blob).then((png) => download(png, name), failed("The plot could not be drawn"));
      } else {
        download(blob, name);
      }
    },
    /** @param {string} fragment */
    go: (fragment) => {
      location.hash = fragment;
    },
    /** @param {string} id */
    copy: (id) => {
      const field = /** @type {HTMLTextAreaElement} */ (document.getElementById(id));
      field.select();
      // Unlike navigator.clipboard, this also works from disk, over plain HTTP and in a frame.
      return document.execCommand("copy");
    },
  };
  const go = new Go();
  go.argv = ["page"];
  await go.run(await WebAssembly.instantiate(engine, go.importObject));
  throw new Error("the program ended");
}

startPage().catch((error) => {
  const message = Object.assign(document.createElement("p"), { className: "notice problem", role: "alert" });
  message.textContent = `kinfrail stopped: ${error.message}. Reload the page. It needs a browser from 2023 or later, with WebAssembly allowed.`;
  document.getElementById("loading")?.remove();
  document.getElementById("app")?.prepend(message);
});
