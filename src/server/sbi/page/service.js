// What the page asks of the service that it came from.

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
 * @typedef {{network: string, scheme: string, schemeId: number, keyId: number}} WantedKey
 *
 * @typedef {object} Reading
 * @property {string} suci
 * @property {string} recognised Empty for a bare SUCI.
 * @property {WantedKey} wanted
 * @property {string} [configFile] Absent without `ops.api`.
 * @property {Inspection} [inspection] Absent if only opening the SUCI can settle its fields.
 * @property {string} [doubt] Why it is absent.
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
 */

/**
 * @template Value
 * @typedef {{value: Value, problem?: undefined} | {value?: undefined, problem: Problem}} Answer
 */

const patience = 15000;

/** Kept in memory only. */
let token = "";

/** @param {string} text With or without `Bearer`. */
export function useToken(text) {
  // A header cannot hold other characters, and no token has them.
  token = text.replace(/^\s*bearer\s+/i, "").replace(/[^!-~]/g, "");
}

/**
 * @template Value
 * @param {string} path
 * @param {string} [suci] Makes it a POST.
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
    // No answer, or a proxy's: both are told below.
  }
  return { problem: { status: 0, cause: "UNREACHABLE", detail: "no answer came from sidf" } };
}

/** @type {(paste: string) => Promise<Answer<Reading>>} */
export const readPaste = (paste) => ask("inspector/read", paste);

/** @type {(suci: string) => Promise<Answer<{supi: string}>>} */
export const deconceal = (suci) => ask("nudm-ueid/v1/deconceal", suci);

/** @type {() => Promise<Answer<{keys: PublicKey[]}>>} */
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
