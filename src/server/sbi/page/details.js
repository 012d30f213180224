// Shows a SUCI's NAS octets, with a coloured box for each field, and the SUCI in its other forms.
import { byId, clipped, copyable, element } from "./dom.js";

/**
 * @typedef {import("./service.js").Inspection} Inspection
 *
 * @typedef {object} Part One coloured box.
 * @property {string} name
 * @property {string} tone The CSS class that colours it.
 * @property {string} hex
 * @property {string} meaning
 */

/** @param {string} scheme */
export const schemeName = (scheme) => (scheme.length === 1 ? `Profile ${scheme}` : scheme);

/** @param {string} text */
function utf8Hex(text) {
  return Array.from(new TextEncoder().encode(text), (octet) => octet.toString(16).padStart(2, "0")).join("");
}

/**
 * Makes a Part for each field. The caller fills in the octets of the fields before the scheme output, because they
 * depend on the type of SUPI.
 * @param {Inspection} suci
 */
function fieldsOf(suci) {
  /** @type {(name: string, tone: string, meaning?: string | number) => Part} */
  const part = (name, tone, meaning = "") => ({ name, tone, hex: "", meaning: String(meaning) });
  /** @type {(name: string, tone: string, hex?: string) => Part[]} */
  const octets = (name, tone, hex) => (hex ? [{ ...part(name, tone, `${hex.length / 2} octets`), hex }] : []);
  const plain = suci.msin ?? suci.username;
  return {
    type: part("SUPI type", "type", suci.supiType.toUpperCase()),
    network: suci.realm
      ? part("Realm", "network", suci.realm)
      : part("Home network", "network", `MCC ${suci.mcc}, MNC ${suci.mnc}`),
    routing: part("Routing indicator", "routing", suci.routingIndicator),
    scheme: part("Scheme", "scheme", schemeName(suci.scheme)),
    keyId: part("Key id", "key-id", suci.keyId),
    output: [
      ...(plain === undefined ? [] : [part(suci.msin ? "MSIN" : "Username", "subscriber", plain)]),
      ...octets(suci.schemeId <= 2 ? "Ephemeral public key" : "Encapsulation", "encapsulation", suci.encapsulation),
      ...octets("Ciphertext", "subscriber", suci.ciphertext),
      ...octets("MAC tag", "tag", suci.tag),
      ...octets("Scheme output", "encapsulation", suci.schemeOutput),
    ],
  };
}

/**
 * Divides the 5GS mobile identity of an IMSI (TS 24.501 9.11.3.4), whose fields have fixed positions.
 * @param {Inspection} suci
 * @returns {Part[]}
 */
function imsiParts(suci) {
  const { type, network, routing, scheme, keyId, output } = fieldsOf(suci);
  /** @type {(part: Part, from: number, to?: number) => Part} */
  const at = (part, from, to = Infinity) => ({ ...part, hex: suci.forms.nas?.slice(2 * from, 2 * to) ?? "" });
  const header = [at(type, 0, 1), at(network, 1, 4), at(routing, 4, 6), at(scheme, 6, 7), at(keyId, 7, 8)];
  return [...header, ...output.map((part) => (part.hex ? part : at(part, 8)))];
}

/**
 * Divides the 5GS mobile identity of any other type of SUPI. That is one octet, followed by the text of a NAI such as
 * `type1.rid0.schid1.hnkey1.ecckey….cip….mac…@example.com`.
 * @param {Inspection} suci
 * @returns {Part[]}
 */
function naiParts(suci) {
  const { type, network, routing, scheme, keyId, output } = fieldsOf(suci);
  const pieces = /^(type\d\.)(rid\d*\.)(schid\d+\.)(hnkey\d+\.)?(.*)(@[^@]*)$/s.exec(suci.forms.nai ?? "");
  if (!pieces || !suci.forms.nas) return [type, routing, scheme, keyId, ...output, network];
  const [, typeText, routingText, schemeText, keyText, outputText, realmText] = pieces;
  /** @type {(part: Part, text: string) => Part} */
  const spelt = (part, text) => ({ ...part, hex: utf8Hex(text) });
  const outputTexts = suci.schemeId === 0 ? [outputText] : outputText.split(/(?<=\.)/);
  const outputParts =
    outputTexts.length === output.length ? output : [{ ...output[0], name: "Scheme output", meaning: "" }];
  return [
    { ...type, hex: suci.forms.nas.slice(0, 2) + utf8Hex(typeText) },
    spelt(routing, routingText),
    spelt(scheme, schemeText),
    ...(keyText ? [spelt(keyId, keyText)] : []),
    ...outputParts.map((part, index) => {
      const text = outputParts.length === 1 ? outputText : outputTexts[index];
      return spelt(suci.schemeId === 0 ? part : { ...part, meaning: text }, text);
    }),
    spelt(network, realmText),
  ];
}

/** @param {Part} part */
function partBox({ name, tone, hex, meaning }) {
  const spaced = hex.match(/..?/g)?.join(" ") ?? "";
  const octets = element("dd", "", clipped(element("span", "hex", spaced)));
  const words = element("dd", "", clipped(element("span", "", meaning)));
  return element("div", tone, element("dt", "", name), octets, words);
}

/** @param {import("./service.js").Reading | undefined} reading */
export function showDetails(reading) {
  const suci = reading?.inspection;
  byId("details").hidden = !suci;
  byId("recognised").textContent = reading?.recognised ? `read as ${reading.recognised}` : "";
  byId("octets").replaceChildren(...(suci ? (suci.supiType === "imsi" ? imsiParts : naiParts)(suci) : []).map(partBox));
  const values = {
    "Service string": suci?.forms.serviceString,
    NAI: suci?.forms.nai,
    "NAS octets": suci?.forms.nas,
    NID: suci?.nid,
    "Audit digest": suci?.digest,
  };
  byId("forms").replaceChildren(
    ...Object.entries(values).flatMap(([name, value]) => (value ? [copyable(name, value)] : [])),
  );
}
