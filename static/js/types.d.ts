/** The Go runtime's own glue, from wasm_exec.js. */
declare class Go {
  argv: string[];
  importObject: WebAssembly.Imports;
  exit: (code: number) => void;
  run(instance: WebAssembly.Instance): Promise<void>;
}

declare const Idiomorph: typeof import("idiomorph").Idiomorph;

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

/** What web/app calls an Event. */
interface AppEvent {
  action: string;
  key?: string;
  value?: string;
  format?: string;
  name?: string;
  result?: string;
  worker?: number;
  file?: KeptFile;
}

interface KeptFile {
  id: number;
  name: string;
  size: number;
}

/** The compiled module, and the bytes that it came from, gzipped or not, for a demo that is saved as one file. */
interface Engine {
  module: WebAssembly.Module;
  bytes: () => Promise<Blob>;
}

/** The exports of vendor/brotli-dec-wasm.wasm, which is pkg/brotli_dec_wasm_bg.wasm of the npm package. */
type BrotliDecoder = WebAssembly.Exports & typeof import("../../node_modules/brotli-dec-wasm/pkg/brotli_dec_wasm_bg.wasm");

/** What the site builder tells the loader. */
interface Settings {
  /** The engine's address, and that of the same bytes as a script. The offline file has neither. */
  engine: string;
  engineScript: string;
  /** On a static host, the addresses of the engine in brotli, and of a module that unpacks it. */
  engineBrotli: string;
  decoder: string;
  lock: string;
  /** The document of the offline file, with its styles and scripts left empty. */
  shell: string;
  /** The example that the page opens at, if it is a demo. */
  start?: string;
  /** A teacher's examples, with their files gzipped and in base64. */
  examples: { name: string; files: { name: string; data: string; id?: number; size?: number }[] }[];
}

/** The engine, gzipped and in base64, where it comes as a script. */
declare var kinfrailEngine: string | undefined;
/** What the Go side calls: the page's host, or the worker's. */
declare var kinfrailHost: object;
