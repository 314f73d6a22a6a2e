// Writes the running page as one file, with an author's data. It makes no request, so it works under the lock.

import { base64Of, files, isGzip, zipped } from "./files.js";
import { textOf } from "./load.js";

/**
 * Fills the shell's empty elements from this page's own, as the site builder does. What a host added to the page stays out.
 * @param {Settings} settings
 * @param {Engine["bytes"]} engineBytes
 * @param {Settings["examples"][number]} example
 */
export async function singleFile(settings, engineBytes, example) {
  const engine = await engineBytes();
  for (const file of example.files) {
    file.data = await base64Of(await zipped(/** @type {Blob} */ (files.get(file.id ?? 0))));
    file.id = undefined;
  }
  const own = { lock: settings.lock, shell: settings.shell, examples: [example], start: example.name };
  /** @type {Record<string, string>} */
  const parts = {
    // In ASCII and with no "<", the text can end no element, and reads the same in any encoding.
    settings: JSON.stringify(own).replace(/[^ -;=-~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`),
    engine: await base64Of((await isGzip(engine)) ? engine : await zipped(engine)),
  };
  const page = settings.shell.replace(/<(?:script|style) id="(\w+)"[^>]*>/g, (tag, id) => tag + (parts[id] ?? textOf(id)));
  return new Blob([page], { type: "text/html" });
}
