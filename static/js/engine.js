// Gets the engine in the smallest form that the host and the browser allow, and compiles it as it arrives.

import { brotliStreams } from "./brotli.js";
import { blobOf, unpacked, unzipped } from "./files.js";
import { HostError, hasOrigin, policyAdvice, whyNoEngine } from "./host.js";
import { textOf } from "./load.js";

const wasmType = "application/wasm";

/** @param {ReadableStream} stream */
const compileStream = (stream) => WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": wasmType } }));

/**
 * @param {Response} response
 * @returns {Promise<Engine>}
 */
async function compileGzip(response) {
  const copy = response.clone();
  return { module: await compileStream(await unzipped(response)), bytes: () => copy.clone().blob() };
}

/** @param {string} address */
async function fetched(address) {
  const response = await fetch(address);
  if (!response.ok) {
    throw new HostError(`the host answered ${response.status} for ${address}`);
  }
  return response;
}

/**
 * @param {Settings} settings
 * @returns {Promise<Engine>}
 */
async function fetchBrotli(settings) {
  const [response, streams] = await Promise.all([fetched(settings.engineBrotli), brotliStreams(settings.decoder)]);
  const copy = response.clone();
  const bytes = async () => new Response(await unpacked(copy.clone(), streams)).blob();
  return { module: await compileStream(await unpacked(response, streams)), bytes };
}

/**
 * Takes each form in turn. The last is a script, which needs no origin, may be redirected to another,
 * and is a type of file that every host serves.
 * @param {Settings} settings
 * @param {() => void} lastRequest
 * @returns {Promise<Engine>}
 */
async function findEngine(settings, lastRequest) {
  if (!settings.engine) {
    lastRequest();
    return compileGzip(new Response(blobOf(textOf("engine"))));
  }
  if (hasOrigin && settings.engineBrotli) {
    try {
      return await fetchBrotli(settings);
    } catch {
      // The other forms say what is wrong with the host, if they fail too.
    }
  }
  let answer = "";
  if (hasOrigin) {
    try {
      const response = await fetched(settings.engine);
      if (response.headers.get("Content-Type") !== wasmType || !settings.engine.endsWith(".wasm")) {
        return await compileGzip(response);
      }
      lastRequest();
      return compileServed(response);
    } catch (error) {
      answer = error instanceof HostError ? error.message : "";
    }
  }
  await new Promise((done) => {
    document.head.append(Object.assign(document.createElement("script"), { src: settings.engineScript, onload: done, onerror: done }));
  });
  const text = globalThis.kinfrailEngine;
  if (!text) {
    throw new HostError(await whyNoEngine(settings.engineScript, answer));
  }
  globalThis.kinfrailEngine = undefined;
  lastRequest();
  return compileGzip(new Response(blobOf(text)));
}

/**
 * Compiles kinfrail's own server's response as it is, so that the browser may keep the code for the next visit.
 * @param {Response} response
 * @returns {Promise<Engine>}
 */
async function compileServed(response) {
  const copy = response.clone();
  return { module: await WebAssembly.compileStreaming(response), bytes: () => copy.clone().blob() };
}

/**
 * @param {Settings} settings
 * @param {() => void} lastRequest is called if it becomes certain, before the end, that the engine needs no further request
 */
export async function compileEngine(settings, lastRequest) {
  if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
    throw new HostError("It needs a browser from 2023 or later, with WebAssembly turned on.");
  }
  try {
    new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]))); // the empty module
  } catch {
    throw new HostError(`WebAssembly is forbidden here. ${policyAdvice("script-src 'wasm-unsafe-eval'")}`);
  }
  try {
    return await findEngine(settings, lastRequest);
  } catch (error) {
    if (error instanceof HostError) {
      throw error;
    }
    throw new HostError(
      `Its engine was damaged or cut short on the way (${error}). Reload the page, or copy kinfrail's files to the host again.`,
    );
  }
}
