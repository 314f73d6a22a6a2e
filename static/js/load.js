// Fetches a demo's files, and then locks the page.

import { keep } from "./files.js";
import { isSandboxed, pause, violations, wasRefused, whyNoFile } from "./host.js";

/**
 * Gives a part of the document. A header that a host has added may use the same id.
 * @param {string} id
 */
export function textOf(id) {
  return document.querySelector(`script#${id}, style#${id}`)?.textContent ?? "";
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
