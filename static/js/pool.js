// Starts and stops the workers, and passes their messages.

import { files, keep } from "./files.js";
import { hasOrigin, policyAdvice, wasRefused } from "./host.js";
import { textOf } from "./load.js";

/**
 * Gives the bytes of the files that a request names, for a worker that cannot read them itself.
 * A file that cannot be read is left out, and the worker reports it.
 * @param {string} request
 * @param {Map<number, Blob>} held
 */
async function bytesFor(request, held) {
  const named = JSON.parse(request);
  /** @type {Map<number, ArrayBuffer>} */
  const bytes = new Map();
  for (const { id } of [named.File, ...Object.values(named.Inputs ?? {})]) {
    const file = held.get(id);
    const buffer = await file?.arrayBuffer().catch(() => undefined);
    if (buffer) {
      bytes.set(id, buffer);
    }
  }
  return bytes;
}

/**
 * Neither the browser nor the Go runtime has a code for running out of memory, so it is told from what they print.
 * The word alone is not enough: a bug prints "invalid memory address" or "memory access out of bounds".
 * @param {string} cause
 */
const failureKind = (cause) => (/out of memory|cannot allocate|could not allocate/i.test(cause) ? "memory" : "");

/**
 * A worker's turn ends when its earlier requests are posted, and says whether it can read a Blob.
 * Where that is not in doubt, a request goes at once, so that the worker starts on it while the page is drawn.
 * @typedef {{worker?: Worker, turn: Promise<boolean>, atOnce: boolean}} Running
 */

/** @param {(event: AppEvent) => void} tell */
export function workerPool(tell) {
  // A worker from a blob: address inherits the page's policies, and so the lock.
  const source = URL.createObjectURL(new Blob([textOf("go"), textOf("worker")], { type: "text/javascript" }));
  /** @type {Map<number, Running>} */
  const running = new Map();
  /** @type {WebAssembly.Module | undefined} */
  let engine;

  /**
   * The first worker may start before the engine is compiled.
   * @param {WebAssembly.Module} module
   */
  const supply = (module) => {
    engine = module;
    for (const { worker } of running.values()) {
      worker?.postMessage({ engine });
    }
  };
  /** @param {number} n */
  const stop = (n) => {
    running.get(n)?.worker?.terminate();
    running.delete(n);
  };
  /** @param {number} n */
  const start = (n) => {
    /** @type {(readsBlobs: boolean) => void} */
    let ready = () => {};
    /** @type {Running} */
    const entry = {
      atOnce: hasOrigin,
      turn: new Promise((done) => {
        ready = done;
      }),
    };
    running.set(n, entry);
    /** @type {(cause: string, key?: string) => void} */
    const crash = (cause, key = failureKind(cause)) => {
      if (running.get(n) === entry) {
        stop(n);
        tell({ action: "crash", worker: n, value: cause.trim().split("\n")[0], key });
      }
    };
    /** @param {string} [cause] */
    const failed = async (cause) => {
      if (await wasRefused(/^(worker|child|script|default)-src/, /^blob/)) {
        crash(`the page may start no worker here. ${policyAdvice("worker-src blob:")}`, "host");
      }
      crash(cause ?? "the worker did not start");
    };
    try {
      entry.worker = new Worker(source);
    } catch (error) {
      failed(String(error));
      return entry;
    }
    entry.worker.onerror = (event) => failed(event.message);
    entry.worker.onmessage = ({ data }) => {
      if (data.readsBlobs !== undefined) {
        entry.atOnce &&= data.readsBlobs;
        ready(data.readsBlobs);
      } else if (data.crash !== undefined) {
        crash(data.crash);
      } else if (running.get(n) === entry) {
        tell({ action: "reply", worker: n, value: data.reply, file: data.output && keep(new Blob(data.output), "") });
      }
    };
    entry.worker.postMessage({ engine, trial: new Blob(["trial"]) });
    return entry;
  };
  /**
   * @param {number} n
   * @param {string} request
   */
  const send = (n, request) => {
    const entry = running.get(n) ?? start(n);
    if (entry.atOnce) {
      entry.worker?.postMessage({ request, files });
      return;
    }
    const held = new Map(files); // the app may forget a file before the worker's turn
    entry.turn = entry.turn.then(async (readsBlobs) => {
      const bytes = readsBlobs ? undefined : await bytesFor(request, held);
      entry.worker?.postMessage({ request, files: bytes ?? held }, [...(bytes?.values() ?? [])]);
      return readsBlobs;
    });
  };
  return { start, supply, send, stop };
}
