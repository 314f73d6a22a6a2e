// Fetches and compiles the engine, and then locks the page.

/** @param {string} id */
export function textOf(id) {
  return document.getElementById(id)?.textContent ?? "";
}

/** @param {string} base64 */
export function blobOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  return new Blob([bytes]);
}

/** @param {Blob} blob */
export function unzipped(blob) {
  return blob.stream().pipeThrough(new DecompressionStream("gzip"));
}

/**
 * A host may or may not have unpacked a gzipped file on the way.
 * @param {Blob} blob
 */
async function compileBlob(blob) {
  const [first] = new Uint8Array(await blob.slice(0, 1).arrayBuffer());
  const stream = first === 0x1f ? unzipped(blob) : blob.stream();
  return WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": "application/wasm" } }));
}

/** @param {Settings} settings */
export async function compileEngine(settings) {
  // A sandboxed frame has no origin. It may not fetch without headers from the host, but it may load a script.
  if (settings.engine && (origin === "null" || location.protocol === "file:")) {
    await new Promise((onload, reject) => {
      const onerror = () => reject(new Error(`${settings.engineScript} did not load`));
      document.head.append(Object.assign(document.createElement("script"), { src: settings.engineScript, onload, onerror }));
    });
  }
  if (globalThis.kinfrailEngine) {
    return compileBlob(blobOf(globalThis.kinfrailEngine));
  }
  const response = await fetch(settings.engine);
  if (!response.ok) {
    throw new Error(`the host answered ${response.status} for ${settings.engine}`);
  }
  if (response.headers.get("Content-Type") === "application/wasm" && settings.engine.endsWith(".wasm")) {
    return WebAssembly.compileStreaming(response);
  }
  return compileBlob(await response.blob());
}

/**
 * Adds the policy that forbids every connection, and says whether the browser obeys it.
 * Only the first policy allows the probe, a data: address, which never leaves the tab.
 * @param {string} policy
 * @returns {Promise<boolean>}
 */
export function lock(policy) {
  document.head.append(Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: policy }));
  return fetch("data:,probe").then(
    () => false,
    () => true,
  );
}
