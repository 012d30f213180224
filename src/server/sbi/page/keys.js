// Shows the service's public keys, each with its settings for UEs.
import { schemeName } from "./details.js";
import { byId, copyable, element, withCode } from "./dom.js";

/** @typedef {import("./service.js").PublicKey} PublicKey */

/** @param {PublicKey} key */
function settingsOf({ scheme, ueSettings: { ueransim, packetrusher, pysim } }) {
  if (!ueransim || !packetrusher || !pysim) return [element("p", "quiet", "No SIM card or phone knows this scheme.")];
  const release = scheme === "B" ? " Profile B needs a build newer than 3.3.0." : "";
  return [
    copyable("UERANSIM", ueransim.trimEnd(), { hint: `replace these lines in the UE's file.${release}` }),
    copyable("PacketRusher", packetrusher.trimEnd(), { hint: "replace these lines under `ue:` in `config.yml`." }),
    copyable("pySim", pysim.trimEnd(), {
      hint: "select `EF.SUCI_Calc_Info`, and give this to `update_binary_decoded` in single quotes.",
    }),
  ];
}

/** @param {PublicKey} key */
function keyEntry(key) {
  const facts = [schemeName(key.scheme), ...(key.network ? [`for ${key.network}`] : [])];
  const summary = element(
    "summary",
    "",
    key.anyId ? "Any id " : `Id ${key.id} `,
    element("span", "quiet", facts.join(" ")),
  );
  const entry = element("details", "", summary);
  entry.dataset.name = summary.textContent ?? "";
  if (key.testKey) {
    summary.append(" ", element("span", "badge notice", "test key"));
    entry.append(element("p", "quiet", "Its private half is published, so it protects nobody."));
  }
  entry.append(copyable("Public key", key.publicKey), ...settingsOf(key));
  return entry;
}

/** @param {import("./service.js").Problem | undefined} problem */
function whyNone(problem) {
  if (!problem) return "None are loaded, so only the null scheme is served.";
  if (problem.status === 404) return "They are listed only with `ops.api: true`. `sidf keys` prints them too.";
  return `They cannot be listed: ${problem.detail}.`;
}

/** The answer that is on the page, as JSON. */
let shown = "";

/**
 * The names of the entries that the reader has opened. They stay open when the keys change, and across a restart.
 * @type {Set<string | undefined>}
 */
const openEntries = new Set();

/** @param {import("./service.js").Answer<import("./service.js").KeyList>} answer */
export function showKeys(answer) {
  // Drawing the same keys again would take the focus and the selection away.
  if (shown === JSON.stringify(answer)) return;
  shown = JSON.stringify(answer);
  for (const { open, dataset } of Array.from(byId("keys").querySelectorAll("details"))) {
    openEntries[open ? "add" : "delete"](dataset.name);
  }
  const entries = answer.value?.keys.map(keyEntry) ?? [];
  for (const entry of entries) entry.open = openEntries.has(entry.dataset.name);
  byId("keys").replaceChildren(
    ...(entries.length ? entries : [element("p", "quiet", ...withCode(whyNone(answer.problem)))]),
  );
}
