// Connects the page's fields and buttons to the service, and keeps the counts and the keys up to date.
import { longPasteAdvice, refusalAdvice, unreadAdvice } from "./advice.js";
import { refreshCounts } from "./counts.js";
import { showDetails } from "./details.js";
import { button, byId } from "./dom.js";
import { showKeys } from "./keys.js";
import { deconceal, listKeys, longestPaste, readPaste, useToken } from "./service.js";
import { clearVerdict, showAdvice, showSupi, showWaiting } from "./verdict.js";

/** The first two examples hold the SUCIs of TS 33.501 annex C.4, which the lab's keys open. */
const examples = {
  "NAS message":
    "7e0041790035" +
    "01722410f0ff0101b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87" +
    "2e04f070f070",
  "Log line":
    "[amf] INFO: [suci-0-274-012-0-2-2-039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d] Unknown UE by SUCI",
  "Null scheme": "type0.rid0.schid0.userid0123456789@nai.5gc.mnc001.mcc001.3gppnetwork.org",
};

/** The milliseconds between two fetches of the counts and the keys. */
const refreshInterval = 2000;
const pasteField = /** @type {HTMLTextAreaElement} */ (byId("paste"));
const tokenField = /** @type {HTMLInputElement} */ (byId("token"));

/**
 * A turn lasts until the text changes or the reader asks again. An answer is shown only in the turn that asked for it,
 * so a slow answer for earlier text never appears.
 */
let turn = 0;
/** The turn whose inspection is still waiting for the service, or -1. */
let waitingTurn = -1;
/** The keys that the advice on the page quotes, as JSON. It is empty if no such advice is shown. */
let advisedKeys = "";
/** Whether the service refused the last request for its keys because it had no valid access token. */
let needsToken = false;

/** Clears the result, and returns the turn that this starts. */
function forgetResult() {
  clearVerdict();
  showDetails(undefined);
  advisedKeys = "";
  return ++turn;
}

/** @type {(title: string, step: string) => void} */
const showHint = (title, step) => showAdvice({ title, steps: [step], tone: "notice" }, inspectText);

/** Fetches and shows the service's keys, or asks for a token. It returns the keys if the service lists them. */
async function refreshKeys() {
  const answer = await listKeys();
  showKeys(answer);
  const { problem, value } = answer;
  if (advisedKeys && value && JSON.stringify(value) !== advisedKeys) {
    advisedKeys = "";
    showHint("The service's keys have changed", "Press Inspect to try the SUCI with the new keys.");
  }
  needsToken = problem?.status === 401 || problem?.cause === "INSUFFICIENT_SCOPE";
  if (needsToken) byId("token-form").hidden = false;
  const refusal = tokenField.value
    ? `Refused: ${problem?.detail}.`
    : "This service takes a token from its NRF, with the scope nudm-ueid.";
  const state = needsToken ? refusal : "The token is kept only until this page is closed or reloaded.";
  // A screen reader reads this line out each time that it is set.
  if (byId("token-state").textContent !== state) byId("token-state").textContent = state;
  return value;
}

/**
 * @param {string} paste
 * @param {() => boolean} isCurrent Whether the reader still waits for this answer.
 */
async function readAndOpen(paste, isCurrent) {
  const size = new TextEncoder().encode(paste).length;
  const [reading, service] = await Promise.all([size > longestPaste ? undefined : readPaste(paste), refreshKeys()]);
  if (!isCurrent()) return;
  if (!reading) return showAdvice(longPasteAdvice(size, service), inspectText);
  if (reading.problem) return showAdvice(unreadAdvice(reading.problem, paste, service), inspectText);
  showDetails(reading.value);
  const opened = await deconceal(reading.value.suci);
  if (!isCurrent()) return;
  if (opened.problem) {
    showAdvice(refusalAdvice(opened.problem, reading.value, service), inspectText, opened.problem);
    advisedKeys = service ? JSON.stringify(service) : "";
  } else {
    showSupi(opened.value.supi, reading.value.inspection);
  }
  refreshCounts();
}

/**
 * Keeps the paste in the tab's history, for a reader who follows a link and comes back. Browsers limit how often the
 * history may change, so this must not run for each keystroke.
 */
const rememberPaste = () => history.replaceState(pasteField.value, "");

/** Opening a SUCI is counted and audited, so this runs only when the reader asks, and once for each request. */
async function inspect() {
  if (waitingTurn === turn) return;
  const ownTurn = forgetResult();
  rememberPaste();
  if (!pasteField.value.trim()) {
    pasteField.focus();
    return showHint("There is nothing to inspect yet", "Paste a SUCI above, or try one of the examples.");
  }
  waitingTurn = ownTurn;
  showWaiting();
  await readAndOpen(pasteField.value, () => turn === ownTurn);
  if (waitingTurn === ownTurn) waitingTurn = -1;
}

/** @param {string} text */
function inspectText(text) {
  pasteField.value = text;
  forgetResult();
  inspect();
}

/** The service may reload or restart with other keys at any time, and a button must never copy an old one. */
async function refresh() {
  // Asking again without a valid token would only fill the service's log and metrics with refusals.
  if (!document.hidden) await Promise.all([refreshCounts(), needsToken || refreshKeys()]);
}

async function keepRefreshing() {
  await refresh();
  setTimeout(keepRefreshing, refreshInterval);
}

// An old SUPI must never stand beside new text.
pasteField.addEventListener("input", forgetResult);
pasteField.addEventListener("blur", rememberPaste);

pasteField.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  if (!event.repeat) inspect();
});

byId("paste-form").addEventListener("submit", (event) => {
  event.preventDefault();
  inspect();
});

byId("token-form").addEventListener("submit", (event) => {
  event.preventDefault();
  useToken(tokenField.value);
  // If the paste was refused for want of a token, the reader has already asked for it to be opened.
  if (needsToken && byId("verdict").hasChildNodes() && pasteField.value.trim()) inspect();
  else refreshKeys();
});

for (const [name, text] of Object.entries(examples)) byId("examples").append(button(name, () => inspectText(text)));

document.addEventListener("visibilitychange", refresh);
window.addEventListener("focus", refresh);
if (typeof history.state === "string") pasteField.value = history.state;
keepRefreshing();
