// Builds the page from nodes and text. No string is ever parsed as markup, so a paste cannot add any.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function button(label, action) {
  const made = element("button", "", label);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

/**
 * Shows the parts of a sentence that are in backticks as code. It is not for pasted text, which may hold backticks.
 * @param {string} sentence
 */
export function withCode(sentence) {
  return sentence.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part));
}

/**
 * Cuts a long text to a few lines, with a button that shows the rest.
 * @param {HTMLElement} text
 */
export function clipped(text) {
  const whole = element("div", "clip", text);
  const more = button("Show all", () => {
    const open = whole.classList.toggle("open");
    more.textContent = open ? "Show less" : "Show all";
  });
  more.hidden = true;
  whole.append(more);
  new ResizeObserver(() => {
    more.hidden = !whole.classList.contains("open") && text.scrollHeight <= text.clientHeight + 1;
  }).observe(text);
  return whole;
}

/** @param {HTMLElement} source */
async function copyText(source) {
  try {
    await navigator.clipboard.writeText(source.textContent ?? "");
    return true;
  } catch {
    // Over plain HTTP, browsers offer navigator.clipboard only on localhost.
    getSelection()?.selectAllChildren(source);
    return document.execCommand("copy");
  }
}

/**
 * A value, and a button that copies it.
 * @param {string} name
 * @param {string} value
 * @param {{labelled?: boolean, hint?: string}} options `hint` says where the value is to be pasted.
 */
export function copyable(name, value, { labelled = true, hint = "" } = {}) {
  const text = element("code", "", value);
  const copy = button("Copy", async () => {
    const copied = await copyText(text);
    copy.textContent = copied ? "Copied" : "Selected";
    byId("announcement").textContent = `${name} ${copied ? "copied" : "selected"}`;
    setTimeout(() => (copy.textContent = "Copy"), 1500);
  });
  copy.setAttribute("aria-label", `Copy ${name}`);
  const label = hint ? [element("strong", "", name), ": ", ...withCode(hint)] : [name];
  return element("div", "copyable", ...(labelled ? [element("span", "quiet", ...label)] : []), clipped(text), copy);
}
