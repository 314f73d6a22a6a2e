// Holds files by number, so that their bytes stay out of the page's Go memory, and saves them.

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
