// Shows the box under the paste: the SUPI, or advice on what to try next.
import { sentence } from "./advice.js";
import { button, byId, copyable, element, withCode } from "./dom.js";

/** An answer that comes within this many milliseconds needs no sign of waiting, which would only flicker. */
const noticeableWait = 300;

let waitingTimer = 0;

/** @type {(tone: string, ...content: Node[]) => Node} */
const box = (tone, ...content) => element("div", `verdict ${tone}`, ...content);

export function clearVerdict() {
  clearTimeout(waitingTimer);
  byId("waiting").replaceChildren();
  byId("verdict").replaceChildren();
}

/** Says that the page is waiting, unless a verdict comes soon. */
export function showWaiting() {
  const say = () => byId("waiting").replaceChildren(box("notice", element("h2", "", "Waiting for sidf to answer…")));
  waitingTimer = setTimeout(say, noticeableWait);
}

/** @type {(tone: string, ...content: Node[]) => void} */
function show(tone, ...content) {
  clearVerdict();
  byId("verdict").append(box(tone, ...content));
}

/**
 * @param {string} supi
 * @param {import("./service.js").Inspection | undefined} suci
 */
export function showSupi(supi, suci) {
  const notes = [
    ...(suci?.warning ? [sentence(suci.warning)] : []),
    ...(suci?.schemeId === 0 ? ["The null scheme conceals nothing: anyone who hears this SUCI can read it."] : []),
  ];
  show(
    "opened",
    element("h2", "", "SUPI ", element("span", "quiet", "the subscriber's permanent identity")),
    copyable("SUPI", supi, { labelled: false }),
    ...notes.map((note) => element("p", "", note)),
  );
}

/**
 * @param {import("./advice.js").Advice} advice
 * @param {(paste: string) => void} retry Inspects another text in place of the paste.
 * @param {import("./service.js").Problem} [refusal] The API's answer to the SUCI, as a UDM would get it.
 */
export function showAdvice({ title, steps, values = [], retries = [], tone }, retry, refusal) {
  const buttons = retries.map(([label, paste]) => button(label, () => retry(paste)));
  show(
    tone ?? "refused",
    element("h2", "", title),
    ...(refusal?.status && !tone ? [element("p", "cause", `${refusal.status} ${refusal.cause}`)] : []),
    element("ul", "", ...steps.map((step) => element("li", "", ...withCode(step)))),
    ...(buttons.length ? [element("div", "actions", ...buttons)] : []),
    ...values.map(([name, text, hint]) => copyable(name, text, { hint })),
  );
}
