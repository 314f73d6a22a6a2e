// Fetches the engine and a demo's files, and then locks the page.

import { blobOf, isGzip, keep, unzipped } from "./files.js";
import { HostError, isSandboxed, pause, policyAdvice, violations, wasRefused, whyNoEngine, whyNoFile } from "./host.js";

/**
 * Gives a part of the document. A header that a host has added may use the same id.
 * @param {string} id
 */
export function textOf(id) {
  return document.querySelector(`script#${id}, style#${id}`)?.textContent ?? "";
}

/**
 * A host may or may not have unpacked a gzipped file on the way.
 * @param {Blob} bytes
 * @returns {Promise<Engine>}
 */
async function compileBlob(bytes) {
  const stream = (await isGzip(bytes)) ? unzipped(bytes) : bytes.stream();
  const response = new Response(stream, { headers: { "Content-Type": "application/wasm" } });
  return { module: await WebAssembly.compileStreaming(response), bytes };
}

/**
 * @param {string} address
 * @returns {Promise<Engine>}
 */
async function fetchEngine(address) {
  const response = await fetch(address);
  if (!response.ok) {
    throw new HostError(`the host answered ${response.status} for ${address}`);
  }
  if (response.headers.get("Content-Type") === "application/wasm" && address.endsWith(".wasm")) {
    const [bytes, module] = await Promise.all([response.clone().blob(), WebAssembly.compileStreaming(response)]);
    return { module, bytes };
  }
  return compileBlob(await response.blob());
}

/**
 * A script needs no origin, may be redirected to another, and is a type of file that every host serves.
 * @param {Settings} settings
 */
async function findEngine(settings) {
  if (!settings.engine) {
    return compileBlob(blobOf(textOf("engine")));
  }
  let answer = "";
  if (!isSandboxed && location.protocol !== "file:") {
    try {
      return await fetchEngine(settings.engine);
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
  return compileBlob(blobOf(text));
}

/** @param {Settings} settings */
export async function compileEngine(settings) {
  if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
    throw new HostError("It needs a browser from 2023 or later, with WebAssembly turned on.");
  }
  try {
    await WebAssembly.instantiate(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0])); // the empty module
  } catch {
    throw new HostError(`WebAssembly is forbidden here. ${policyAdvice("script-src 'wasm-unsafe-eval'")}`);
  }
  try {
    return await findEngine(settings);
  } catch (error) {
    if (error instanceof HostError) {
      throw error;
    }
    throw new HostError(`Its engine was damaged or cut short on the way (${error}). Copy kinfrail's files to the host again.`);
  }
}

/**
 * Fetches a demo's file from the page's own origin. No redirect can lead it to another.
 * @param {string} path
 * @returns {Promise<{file?: KeptFile, problem?: string}>}
 */
export async function fetchFile(path) {
  if (!/^https?:$/.test(location.protocol)) {
    return { problem: "This copy of the page is on no site. Open the link on the site that has the file." };
  }
  const address = new URL(path, location.href);
  if (address.origin !== new URL(location.href).origin) {
    return { problem: "It is not on this page's site." };
  }
  try {
    const response = await fetch(
      address,
      isSandboxed ? { redirect: "error", cache: "no-cache" } : { mode: "same-origin", cache: "no-cache" },
    );
    if (!response.ok) {
      const cure = [401, 403].includes(response.status) ? "Log in to the site, or make the file public." : "Put the file there.";
      return { problem: `The host answered ${response.status} for ${address.pathname}. ${cure}` };
    }
    const blob = await response.blob();
    if (/^\s*<(!doctype )?html/i.test(await blob.slice(0, 200).text())) {
      return { problem: `The host sent a web page in place of ${address.pathname}. Log in to the site, or check the path.` };
    }
    return { file: keep(blob, "") };
  } catch {
    return { problem: whyNoFile() };
  }
}

/** The probe is a data: address, which never leaves the tab. The page's first policy allows it, and the lock does not. */
const probe = () =>
  fetch("data:,probe").then(
    () => true,
    () => false,
  );

/**
 * Adds the policy that forbids every connection, and says whether the browser obeys it.
 * A refusal proves that only if the probe passed before, or if the browser names the lock as a policy that refused it.
 * @param {string} policy
 */
export async function lock(policy) {
  const passedBefore = await probe();
  if (!passedBefore) {
    await wasRefused(/^connect-src/, /^data/);
  }
  const earlier = violations.length;
  document.head.append(Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: policy }));
  if (await probe()) {
    return { locked: false };
  }
  /** @param {string} text a policy, which a browser may have put in another order */
  const terms = (text) => String(text.match(/[^\s;]+/g)?.sort());
  const named = () => violations.slice(earlier).some((v) => terms(v.originalPolicy) === terms(policy));
  for (let tries = 0; tries < 20 && !passedBefore && !named(); tries++) {
    await pause(100);
  }
  const locked = passedBefore || named();
  return { locked, unproven: !locked };
}
