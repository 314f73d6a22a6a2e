// Starts the page's Go program, and gives it the browser's services.

import { go, listen, render, replace, reveal, theme } from "./dom.js";
import { compileEngine } from "./engine.js";
import { blobOf, download, files, keep, rasterise, unzipped } from "./files.js";
import { complain, HostError, policyAdvice, wasRefused } from "./host.js";
import { fetchFile, lock, textOf } from "./load.js";
import { workerPool } from "./pool.js";
import { singleFile } from "./single.js";

/**
 * Fetches the files on the site that the address names, and locks the page. It gives what web/app calls its Environment.
 * @param {Settings} settings
 * @param {string[]} paths
 * @param {() => Promise<object>} lockPage
 */
async function prepare(settings, paths, lockPage) {
  const fetched = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await fetchFile(path)])));
  const state = await lockPage();
  for (const file of settings.examples.flatMap((example) => example.files)) {
    const rows = await unzipped(new Response(blobOf(file.data)));
    Object.assign(file, keep(await new Response(rows).blob(), file.name), { data: undefined });
  }
  const { examples, start } = settings;
  const address = location.protocol === "data:" ? "data:" : location.href;
  const place = { address, fragment: location.hash.slice(1), framed: parent !== window };
  return { ...state, ...place, cores: navigator.hardwareConcurrency, examples, start, fetched };
}

/** @param {Error} error */
function stopped(error) {
  document.getElementById("loading")?.remove();
  document.querySelector(".loading .drop")?.remove();
  complain(error instanceof HostError ? `kinfrail cannot start. ${error.message}` : `kinfrail stopped: ${error.message}. Reload the page.`);
}

/** Passes events to the app one at a time. A file that comes before the app has started waits for it, unread. */
function eventQueue() {
  /** @type {((event: AppEvent) => void) | undefined} */
  let handle;
  /** @type {AppEvent[]} */
  const early = [];
  let busy = false;
  /** @param {AppEvent} event */
  const tell = (event) => {
    if (busy) {
      queueMicrotask(() => tell(event)); // patching can blur a field, which fires an event
    } else if (handle) {
      busy = true;
      try {
        handle(event);
      } finally {
        busy = false;
      }
    } else if (event.action === "file") {
      early.push(event);
      document.getElementById("loading")?.replaceChildren("Your file opens as soon as the engine has loaded…");
    }
  };
  /** @param {(event: AppEvent) => void} handler */
  const deliverTo = (handler) =>
    queueMicrotask(() => {
      // By now the app has followed its first address.
      handle = handler;
      early.splice(0).forEach(tell);
    });
  return { tell, deliverTo };
}

async function startPage() {
  if (typeof Go === "undefined" || typeof Idiomorph === "undefined") {
    return; // the document's own notice says why
  }
  document.getElementById("blocked")?.remove();
  /** @type {Settings} */
  const settings = JSON.parse(textOf("settings"));
  const fragment = location.hash.slice(1);
  const { tell, deliverTo } = eventQueue();
  const { start, supply, send, stop } = workerPool(tell);

  /** @type {Promise<object> | undefined} */
  let locking;
  const lockPage = () => {
    locking ??= lock(settings.lock).then((state) => {
      start(0); // only after the lock, which it must inherit
      return state;
    });
    return locking;
  };
  // Only the engine can read a link. But one with no "file." in it, even escaped, names none to fetch before the lock.
  const lockEarly = () => /file\.|%/.test(fragment) || lockPage();
  const compiling = compileEngine(settings, lockEarly);

  listen(tell);
  if (!fragment && !settings.start && parent === window) {
    document.querySelector(".loading .drop")?.removeAttribute("hidden");
  }
  if (!getComputedStyle(document.documentElement).getPropertyValue("--accent")) {
    complain(`The page's styles are blocked. ${policyAdvice("style-src 'unsafe-inline'")}`);
  }
  const engine = await compiling;
  supply(engine.module);
  await lockEarly();

  /** @param {string} value */
  const fail = (value) => tell({ action: "failed", value });
  /** @param {Error} error */
  const notDrawn = async (error) => {
    const cause = (await wasRefused(/^img-src/, /^data/)) ? policyAdvice("img-src data:") : error.message;
    fail(`The plot could not be drawn, though its SVG can be saved. ${cause}`);
  };

  globalThis.kinfrailHost = {
    send,
    stop,
    render,
    reveal,
    theme,
    /** @param {string} page */
    manual: (page) => new TextDecoder().decode(WebAssembly.Module.customSections(engine.module, `manual/${page}`)[0]),
    fragment,
    /** @type {(paths: string, done: (environment: string) => void) => void} */
    prepare: (paths, done) => {
      prepare(settings, JSON.parse(paths), lockPage)
        .then((environment) => done(JSON.stringify(environment)))
        .catch(stopped);
    },
    reload: () => location.reload(),
    /** @type {(example: string, name: string) => void} */
    savePage: (example, name) => {
      singleFile(settings, engine.bytes, JSON.parse(example)).then(
        (page) => download(page, name),
        (error) => fail(`The demo could not be written (${error.message}). If a file has changed or moved, choose it again and press Fit.`),
      );
    },
    listen: deliverTo,
    /** @param {Uint8Array<ArrayBuffer>} bytes */
    keep: (bytes) => keep(new Blob([bytes]), "").id,
    /** @param {number} id */
    forget: (id) => files.delete(id),
    /** @type {(id: number, name: string, type: string) => void} */
    save: (id, name, type) => {
      const blob = new Blob([files.get(id) ?? ""], { type });
      if (type === "image/png") {
        rasterise(blob).then((png) => download(png, name), notDrawn);
      } else {
        download(blob, name);
      }
    },
    go,
    replace,
    /** @param {string} id */
    copy: (id) => {
      const field = /** @type {HTMLTextAreaElement} */ (document.getElementById(id));
      field.select();
      // Unlike navigator.clipboard, this also works from disk, over plain HTTP and in a frame.
      return document.execCommand("copy");
    },
  };
  const program = new Go();
  program.argv = ["page"];
  await program.run(await WebAssembly.instantiate(engine.module, program.importObject));
  throw new Error("the program ended");
}

startPage().catch(stopped);
