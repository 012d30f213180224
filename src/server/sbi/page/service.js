// The requests that the page makes of the service that served it, and the types of their answers.

/**
 * @typedef {{status: number, cause: string, detail: string}} Problem
 *
 * @typedef {object} Inspection
 * @property {string} supiType
 * @property {string} [mcc]
 * @property {string} [mnc]
 * @property {string} [realm]
 * @property {string} [nid]
 * @property {string} routingIndicator
 * @property {string} scheme
 * @property {number} schemeId
 * @property {number} keyId
 * @property {string} [msin]
 * @property {string} [username]
 * @property {string} [encapsulation]
 * @property {string} [ciphertext]
 * @property {string} [tag]
 * @property {string} [schemeOutput]
 * @property {string} [warning]
 * @property {string} [digest]
 * @property {{serviceString?: string, nai?: string, nas?: string}} forms
 *
 * @typedef {{network: string, routingIndicator: string, scheme: string, schemeId: number, keyId: number}} WantedKey
 *
 * @typedef {object} Reading
 * @property {string} suci
 * @property {string} recognised What the SUCI was found in, such as "a Registration Request". Empty for a bare SUCI.
 * @property {WantedKey} wanted
 * @property {Inspection} [inspection] Absent for a NAI whose realm does not show how long the MNC is.
 * @property {string} [doubt] Set for such a NAI, to a sentence that explains the doubt.
 * @property {{mnc: string, suci: string}[]} [mncReadings] For such a NAI, its service string with either MNC.
 *
 * @typedef {object} PublicKey
 * @property {number} id
 * @property {boolean} [anyId]
 * @property {string} scheme
 * @property {number} schemeId
 * @property {string} publicKey
 * @property {string} [network]
 * @property {boolean} testKey
 * @property {{ueransim?: string, packetrusher?: string, pysim?: string}} ueSettings
 *
 * @typedef {{keys: PublicKey[], program: string, configFile: string}} KeyList
 */

/**
 * @template Value
 * @typedef {{value: Value, problem?: undefined} | {value?: undefined, problem: Problem}} Answer
 */

/** How long the page waits for an answer, in milliseconds. */
const patience = 15000;

/** The longest paste that the service takes, in octets of UTF-8. It must equal `finder::max_paste`. */
export const longestPaste = 64 * 1024;

/** The access token. It is never stored, so it goes when the page does. */
let token = "";

/** @param {string} text With or without `Bearer`. */
export function useToken(text) {
  // A header cannot hold other characters, and no token has them.
  token = text.replace(/^\s*bearer\s+/i, "").replace(/[^!-~]/g, "");
}

/**
 * @template Value
 * @param {string} path
 * @param {string} [suci] If it is given, the request is a POST with this text as its member `suci`.
 * @returns {Promise<Answer<Value>>}
 */
async function ask(path, suci) {
  try {
    const response = await fetch(path, {
      method: suci === undefined ? "GET" : "POST",
      headers: { "Content-Type": "application/json", ...(token ? { Authorization: `Bearer ${token}` } : {}) },
      body: suci === undefined ? null : JSON.stringify({ suci }),
      cache: "no-store",
      signal: AbortSignal.timeout(patience),
    });
    const body = await response.json();
    if (response.ok) return { value: body };
    if (body.cause && body.detail) return { problem: body };
  } catch {
    // Either no answer came, or a proxy gave one that is not JSON. Both mean that sidf was not reached.
  }
  return { problem: { status: 0, cause: "UNREACHABLE", detail: "no answer came from sidf" } };
}

/** @type {(paste: string) => Promise<Answer<Reading>>} */
export const readPaste = (paste) => ask("inspector/read", paste);

/** @type {(suci: string) => Promise<Answer<{supi: string}>>} */
export const deconceal = (suci) => ask("nudm-ueid/v1/deconceal", suci);

/** @type {() => Promise<Answer<KeyList>>} */
export const listKeys = () => ask("inspector/keys");

/** Gives null if there is no answer. */
export async function readMetrics() {
  try {
    const response = await fetch("metrics", { cache: "no-store", signal: AbortSignal.timeout(patience) });
    return response.ok ? await response.text() : null;
  } catch {
    return null;
  }
}
