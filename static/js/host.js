// Tells from what the browser refused, and from where the page stands, why a host keeps the page from working.

/** An error whose message names its own cause and cure. */
export class HostError extends Error {}

/** @type {SecurityPolicyViolationEvent[]} */
export const violations = [];
addEventListener("securitypolicyviolation", (event) => {
  if (event.disposition === "enforce" && violations.length < 100) {
    violations.push(event);
  }
});

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** A sandboxed frame has no origin, so the browser sends no cookie for it, and lets it read no file. */
export const isSandboxed = origin === "null" && location.protocol !== "file:";

/** The page has an origin of its own: it is neither sandboxed nor from disk. */
export const hasOrigin = !isSandboxed && location.protocol !== "file:";

const sameOriginCure =
  'Add "allow-same-origin" to the sandbox of the snippet, which gives up the isolation of the frame from that site, ' +
  "or embed a demo that is one HTML file, which every reader downloads whole.";

/** @param {string} need what the host's policy must allow */
export const policyAdvice = (need) =>
  `The host's own Content Security Policy must allow "${need}". kinfrail's page on hosting has the whole policy.`;

/**
 * Says whether a policy has refused something. The event comes a moment after the refusal.
 * @param {RegExp} directive
 * @param {RegExp} blocked
 */
export async function wasRefused(directive, blocked) {
  await pause(200);
  return violations.some((v) => directive.test(v.effectiveDirective) && blocked.test(v.blockedURI));
}

/**
 * @param {string} script the engine's address
 * @param {string} answer what the host said to a fetch, if the page could ask
 */
export async function whyNoEngine(script, answer) {
  if (!/^(https?|file):$/.test(location.protocol)) {
    return (
      "The page was copied into the one that holds it, away from its engine. Quarto's embed-resources does that, " +
      'unless the snippet has data-external="1". Add that, and render the page again.'
    );
  }
  if (await wasRefused(/^script-src/, /^http/)) {
    return (
      `The host's own Content Security Policy blocks its engine, ${script}, or the place to which the host redirects it. ` +
      "Allow that in script-src, or publish kinfrail as one HTML file, which every reader downloads whole."
    );
  }
  if (isSandboxed) {
    return (
      `Its engine, ${script}, did not load. If that file is beside the page, then the folder is behind a login, ` +
      `and a sandboxed frame sends no cookie. ${sameOriginCure}`
    );
  }
  return (
    `Its engine, ${script}, did not load${answer && ` (${answer})`}. Copy all of the exported files into one folder, ` +
    "or publish kinfrail as one HTML file, which every reader downloads whole."
  );
}

/** Why a fetch of a demo's file got no answer. */
export function whyNoFile() {
  if (isSandboxed) {
    return `A sandboxed frame may not read a file. ${sameOriginCure}`;
  }
  return (
    "The host redirected it to another origin, which the page never follows, or its policy or the network stopped the request. " +
    "A link that carries the data, or a demo that is one HTML file, needs no such request."
  );
}

/** @param {string} text */
export function complain(text) {
  document.body.prepend(Object.assign(document.createElement("p"), { className: "notice problem host", role: "alert", textContent: text }));
}
