// From what is typed to what is shown.
import { refreshCounts, watchCounts } from "./counts.js";
import { showDetails } from "./details.js";
import { button, byId } from "./dom.js";
import { showKeys } from "./keys.js";
import { deconceal, listKeys, readPaste, useToken } from "./service.js";
import { clearVerdict, showProblem, showSupi, showUnread } from "./verdict.js";

/** The first two hold the SUCIs of TS 33.501 annex C.4, which the lab's keys open. */
const examples = {
  "NAS message":
    "7e0041790035" +
    "01722410f0ff0101b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87" +
    "2e04f070f070",
  "Log line":
    "[amf] INFO: [suci-0-274-012-0-2-2-039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d] Unknown UE by SUCI",
  "Null scheme": "type0.rid0.schid0.userid0123456789@nai.5gc.mnc001.mcc001.3gppnetwork.org",
};

const pauseInTyping = 400;
const pasteField = /** @type {HTMLTextAreaElement} */ (byId("paste"));
const tokenField = /** @type {HTMLInputElement} */ (byId("token"));

/** Counts the inspections begun, so that a slow answer never replaces a later one. */
let latest = 0;
let typingTimer = 0;

async function refreshKeys() {
  const answer = await listKeys();
  showKeys(answer);
  const { problem } = answer;
  const refused = problem?.status === 401 || problem?.cause === "INSUFFICIENT_SCOPE";
  if (refused) byId("token-form").hidden = false;
  const refusal = tokenField.value
    ? `Refused: ${problem?.detail}.`
    : "This service takes a token from its NRF, with the scope nudm-ueid.";
  byId("token-state").textContent = refused ? refusal : "The token is kept only until this page is closed or reloaded.";
  return answer;
}

function forgetResult() {
  clearTimeout(typingTimer);
  clearVerdict();
  showDetails(undefined);
  return ++latest;
}

async function inspect() {
  const turn = forgetResult();
  if (!pasteField.value.trim()) return;
  // The keys are asked for each time, since a reload may have changed them.
  const [reading, listed] = await Promise.all([readPaste(pasteField.value), refreshKeys()]);
  if (turn !== latest) return;
  if (reading.problem) return showUnread(reading.problem, pasteField.value);
  showDetails(reading.value);
  const opened = await deconceal(reading.value.suci);
  if (turn !== latest) return;
  if (opened.problem) showProblem(opened.problem, reading.value, listed.value?.keys ?? []);
  else showSupi(opened.value.supi, reading.value.inspection);
  await refreshCounts();
}

pasteField.addEventListener("input", (event) => {
  // An old SUPI must never stand beside new text.
  forgetResult();
  const pasted = event instanceof InputEvent && event.inputType.startsWith("insertFrom");
  typingTimer = setTimeout(inspect, pasted ? 0 : pauseInTyping);
});

pasteField.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  inspect();
});

byId("paste-form").addEventListener("submit", (event) => {
  event.preventDefault();
  inspect();
});

byId("token-form").addEventListener("submit", (event) => {
  event.preventDefault();
  useToken(tokenField.value);
  if (pasteField.value.trim()) inspect();
  else refreshKeys();
});

for (const [name, text] of Object.entries(examples)) {
  const tryIt = () => {
    pasteField.value = text;
    inspect();
  };
  byId("examples").append(button(name, tryIt));
}

refreshKeys();
watchCounts();
inspect();
