// Patches the document, and turns what the user does into the app's events.

import { keep } from "./files.js";

/**
 * @param {string} id
 * @param {string} html
 */
export function render(id, html) {
  Idiomorph.morph(/** @type {Element} */ (document.getElementById(id)), html, {
    morphStyle: "innerHTML",
    callbacks: {
      // A part with an unchanged stamp is left alone, with whatever the user unfolded in it.
      beforeNodeMorphed: (old, next) =>
        !(old instanceof HTMLElement && next instanceof HTMLElement && old.dataset.stamp && old.dataset.stamp === next.dataset.stamp),
      beforeAttributeUpdated: (name, element, change) => {
        const unfolded = name === "open" && change === "remove";
        const typing =
          name === "value" &&
          element === document.activeElement &&
          element.matches("input, textarea:not([readonly])") &&
          !element.hasAttribute("data-clear");
        return !unfolded && !typing;
      },
    },
  });
}

/** @param {string} id */
export function reveal(id) {
  const element = document.getElementById(id);
  for (let fold = element?.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
    fold.open = true;
  }
  element?.focus({ preventScroll: true });
  const top = element?.getBoundingClientRect().top ?? 0;
  if (top < 0 || top > innerHeight - 160) {
    element?.scrollIntoView({ block: element.offsetHeight > innerHeight / 3 ? "start" : "center" });
  }
}

/** @type {MediaList[] | undefined} */
let darkRules;

/**
 * Turns the stylesheet's dark colours on or off. With no name, the reader's settings do.
 * @param {string} name
 */
export function theme(name) {
  const preferred = "(prefers-color-scheme: dark)";
  const sheet = /** @type {HTMLStyleElement} */ (document.getElementById("style")).sheet;
  darkRules ??= [...(sheet?.cssRules ?? [])].flatMap((rule) =>
    rule instanceof CSSMediaRule && rule.media.mediaText.includes(preferred) ? [rule.media] : [],
  );
  for (const media of darkRules) {
    media.mediaText = { light: "not all", dark: "screen" }[name] ?? `screen and ${preferred}`;
  }
  document.documentElement.style.colorScheme = name;
}

/** @type {ReturnType<typeof setTimeout> | undefined} */
let replacing;

/** @param {string} fragment */
export function go(fragment) {
  clearTimeout(replacing);
  location.hash = fragment;
}

/**
 * Changes the address, with no event and no new step for Back. It waits a little, since browsers limit how often that is done.
 * @param {string} fragment
 */
export function replace(fragment) {
  const from = location.hash;
  clearTimeout(replacing);
  replacing = setTimeout(() => {
    try {
      if (location.hash === from) {
        history.replaceState(null, "", `#${fragment}`);
      }
    } catch {
      // A page with no address of its own, as in a sandbox, has none to keep.
    }
  }, 150);
}

/**
 * A menu is a select that does something, such as adding a covariate. Keys only browse it, until Enter.
 * @param {(menu: HTMLSelectElement) => void} choose
 */
function listenToMenus(choose) {
  let browsing = false;
  /** @type {(type: string, react: (menu: HTMLSelectElement, event: Event) => void) => void} */
  const on = (type, react) =>
    addEventListener(type, (event) => {
      if (event.target instanceof HTMLSelectElement && event.target.dataset.menu) {
        react(event.target, event);
      }
    });
  for (const type of ["keydown", "keypress"]) {
    on(type, (menu, event) => {
      browsing = /** @type {KeyboardEvent} */ (event).key !== "Enter";
      setTimeout(() => {
        browsing = false;
      });
      if (!browsing && menu.value) {
        event.preventDefault();
        choose(menu);
      }
    });
  }
  on("change", (menu) => browsing || choose(menu));
  for (const type of ["pointerdown", "focusout"]) {
    on(type, (menu) => {
      menu.value = "";
    });
  }
}

/** @param {(event: AppEvent) => void} tell */
export function listen(tell) {
  let choices = 0;
  /**
   * Files that come together share a value.
   * @param {Iterable<File>} chosen
   * @param {string} [key]
   * @param {string} [name]
   */
  const open = (chosen, key, name) => {
    const value = String(++choices);
    // A pedigree joins data that are open already, so it goes last.
    const late = (/** @type {File} */ file) => Number(/\.(t?fam|ped|pre|psam)$/i.test(file.name));
    for (const file of [...chosen].sort((a, b) => late(a) - late(b))) {
      tell({ action: "file", key, name, value, file: keep(file, file.name) });
    }
  };
  /** @param {Event} event */
  const actor = (event) => (event.target instanceof Element ? event.target.closest("[data-action]") : null);
  /**
   * @param {HTMLElement} element
   * @param {string} value
   */
  const act = (element, value) => tell({ action: "", ...element.dataset, value });

  listenToMenus((menu) => act(menu, menu.value));
  addEventListener("beforeunload", (event) => {
    if (document.querySelector("[data-unsaved=true]")) {
      event.preventDefault(); // the browser asks before it leaves
    }
  });
  addEventListener("click", (event) => {
    const element = actor(event);
    if (element instanceof HTMLButtonElement) {
      act(element, element.value);
    }
  });
  addEventListener("change", (event) => {
    const element = actor(event);
    if (element instanceof HTMLInputElement && element.type === "file") {
      const chosen = [...(element.files ?? [])];
      element.value = ""; // so that the same file can be chosen again
      open(chosen, element.dataset.key, element.dataset.name);
    } else if (element instanceof HTMLInputElement && element.type === "checkbox") {
      act(element, String(element.checked));
    } else if (element instanceof HTMLInputElement || (element instanceof HTMLSelectElement && !element.dataset.menu)) {
      act(element, element.value);
    }
  });
  addEventListener("input", (event) => {
    const element = actor(event);
    if (element instanceof HTMLInputElement && (element.type === "range" || element.dataset.live)) {
      act(element, element.value);
    }
  });
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const inField = event.target instanceof Element && event.target.matches("input:not([type=file]), textarea:not(#paste)");
    const isTable = /\S[\r\n]+./.test(text);
    if (!inField && (isTable || event.clipboardData?.files.length)) {
      event.preventDefault();
      open(isTable ? [new File([text], "pasted.txt")] : (event.clipboardData?.files ?? []));
    }
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const slot = event.target instanceof Element ? event.target.closest("[data-drop]") : null;
    open(event.dataTransfer?.files ?? [], slot?.getAttribute("data-drop") ?? undefined);
  });
  addEventListener("hashchange", () => {
    scrollTo(0, 0);
    tell({ action: "address", value: location.hash.slice(1) });
  });
}
