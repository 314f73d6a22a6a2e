// Holds files by number, so that their bytes stay out of the page's Go memory, and packs and saves them.

/** @type {Map<number, Blob>} */
export const files = new Map();
let lastFile = 0;

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function keep(blob, name) {
  files.set(++lastFile, blob);
  return { id: lastFile, name, size: blob.size };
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
export async function base64Of(blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const step = 3 * 4096; // a multiple of three bytes needs no padding
  let text = "";
  for (let from = 0; from < bytes.length; from += step) {
    text += btoa(String.fromCharCode(...bytes.subarray(from, from + step)));
  }
  return text;
}

/** @param {Blob} blob */
export async function isGzip(blob) {
  return new Uint8Array(await blob.slice(0, 1).arrayBuffer())[0] === 0x1f;
}

/**
 * Unpacks a body as it arrives, unless it is a module, which starts with 0: a host may have unpacked it on the way.
 * @param {Response} response
 * @param {() => ReadableWritablePair} unpacking
 */
export async function unpacked(response, unpacking) {
  const [start, body] = /** @type {ReadableStream<Uint8Array>} */ (response.body).tee();
  const reader = start.getReader();
  const first = await reader.read();
  reader.cancel().catch(() => {}); // the other branch reports a failure
  return first.value?.[0] === 0 ? body : body.pipeThrough(unpacking());
}

/** @param {Response} response */
export function unzipped(response) {
  return unpacked(response, () => new DecompressionStream("gzip"));
}

/** @param {Blob} blob */
export function zipped(blob) {
  return new Response(blob.stream().pipeThrough(new CompressionStream("gzip"))).blob();
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Draws an SVG at three times its size, on white.
 * @param {Blob} svg
 * @returns {Promise<Blob>}
 */
export async function rasterise(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(await svg.text())}`;
  await image.decode();
  const canvas = new OffscreenCanvas(3 * image.naturalWidth, 3 * image.naturalHeight);
  const context = canvas.getContext("2d");
  if (!context) {
    throw new Error("the browser gives no canvas");
  }
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
