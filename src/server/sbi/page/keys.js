// The public keys, each with its settings for UEs.
import { schemeName } from "./details.js";
import { byId, copyable, element, withCode } from "./dom.js";

/** @typedef {import("./service.js").PublicKey} PublicKey */

/** @param {PublicKey} key */
function keyEntry(key) {
  const facts = [schemeName(key.scheme), ...(key.network ? [`for ${key.network}`] : [])];
  const summary = element(
    "summary",
    "",
    key.anyId ? "Any id " : `Id ${key.id} `,
    element("span", "quiet", facts.join(" ")),
  );
  if (key.testKey) summary.append(" ", element("span", "badge notice", "test key"));
  const entry = element("details", "", summary);
  if (key.testKey) entry.append(element("p", "quiet", "Its private half is published, so it protects nobody."));
  const { ueransim, packetrusher, pysim } = key.ueSettings;
  const simulator = key.scheme === "B" ? "UERANSIM, only with its pull request 791" : "UERANSIM";
  const values = { "Public key": key.publicKey, [simulator]: ueransim, PacketRusher: packetrusher, pySim: pysim };
  for (const [name, value] of Object.entries(values)) {
    if (value) entry.append(copyable(name, value.trimEnd()));
  }
  if (!ueransim) entry.append(element("p", "quiet", "No SIM card or phone knows this scheme."));
  return entry;
}

/** @param {import("./service.js").Problem | undefined} problem */
function whyNone(problem) {
  if (!problem) return "None are loaded, so only the null scheme is served.";
  if (problem.status === 404) return "They are listed only with `ops.api: true`. `sidf keys -c FILE` prints them.";
  return `They cannot be listed: ${problem.detail}.`;
}

let shown = "";

/** @param {import("./service.js").Answer<{keys: PublicKey[]}>} answer */
export function showKeys(answer) {
  // Drawing the same keys again would close the open ones, and lose the focus.
  if (shown === JSON.stringify(answer)) return;
  shown = JSON.stringify(answer);
  const entries = answer.value?.keys.map(keyEntry) ?? [];
  byId("keys").replaceChildren(
    ...(entries.length ? entries : [element("p", "quiet", ...withCode(whyNone(answer.problem)))]),
  );
}
