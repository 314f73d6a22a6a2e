// Runs the engine in a worker. The first messages bring a Blob to try and the compiled module, and each later one a request.

/** @type {{request: string, files: Map<number, Blob | ArrayBuffer>}[]} */
const requests = [];
let wake = () => {};
/** @type {Map<number, Blob | ArrayBuffer>} */
let inputs = new Map();
/** @type {BlobPart[]} */
let output = [];
// In WebKit, a worker of a page from disk or in a sandboxed frame cannot read a Blob. There, bytes pass both ways.
let readsBlobs = true;

// The Go runtime says why it died on the console only.
let lastWords = "";
console.log = (line) => {
  lastWords += lastWords.length < 2000 ? `${line}\n` : "";
};

globalThis.kinfrailHost = {
  /** @param {() => void} handler */
  listen: (handler) => {
    wake = handler;
  },
  next: () => {
    const message = requests.shift();
    inputs = message?.files ?? new Map();
    output = [];
    return message?.request ?? "";
  },
  /**
   * Gives a slice of a file, or why it cannot be read.
   * @type {(id: number, from: number, length: number) => Uint8Array | string}
   */
  read: (id, from, length) => {
    try {
      const file = /** @type {Blob | ArrayBuffer} */ (inputs.get(id));
      if (file instanceof ArrayBuffer) {
        return new Uint8Array(file).subarray(from, from + length);
      }
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(from, from + length)));
    } catch (error) {
      return String(error);
    }
  },
  /** @param {Uint8Array<ArrayBuffer>} bytes */
  write: (bytes) => output.push(readsBlobs ? new Blob([bytes]) : bytes),
  /** @type {(reply: string, last: boolean) => void} */
  reply: (reply, last) => postMessage({ reply, output: last && output.length > 0 ? output : undefined }),
};

/** @param {WebAssembly.Module} engine */
async function startWorker(engine) {
  const go = new Go();
  go.argv = ["worker"];
  go.exit = () => postMessage({ crash: lastWords });
  await go.run(await WebAssembly.instantiate(engine, go.importObject));
}

self.onmessage = ({ data }) => {
  if (data.trial) {
    try {
      readsBlobs = new FileReaderSync().readAsArrayBuffer(data.trial).byteLength === data.trial.size;
    } catch {
      readsBlobs = false;
    }
    postMessage({ readsBlobs });
  }
  if (data.engine) {
    startWorker(data.engine).catch((error) => postMessage({ crash: String(error) }));
  } else if (data.request) {
    requests.push(data);
    wake();
  }
};
self.onmessageerror = () => postMessage({ crash: "the browser did not pass a message to the worker" });
