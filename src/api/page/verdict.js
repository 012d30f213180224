// The SUPI, or what to try next. The advice uses only what the API says, so it tells no two crypto failures apart.
import { schemeName } from "./details.js";
import { byId, copyable, element, withCode } from "./dom.js";

/**
 * @typedef {import("./service.js").Inspection} Inspection
 * @typedef {import("./service.js").Problem} Problem
 * @typedef {import("./service.js").PublicKey} PublicKey
 * @typedef {{title: string, steps: string[], tone?: string}} Advice
 */

/** @param {string} text */
const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

const explain = "`sidf deconceal --explain -c FILE SUCI` names the step that fails, and tries every other key.";

/**
 * @param {Inspection | undefined} suci
 * @param {PublicKey[]} keys
 * @returns {Advice}
 */
function unknownKeyAdvice(suci, keys) {
  if (!suci) return { title: "No key has this id", steps: [explain] };
  const scheme = schemeName(suci.scheme);
  const ids = new Set(keys.filter((key) => key.schemeId === suci.schemeId).map((key) => (key.anyId ? "any" : key.id)));
  const elsewhere = ids.has(suci.keyId) || ids.has("any");
  return {
    title: `No ${scheme} key has id ${suci.keyId}${elsewhere ? " for this network" : ""}`,
    steps: [
      ids.size ? `The ids loaded for ${scheme}: ${[...ids].join(", ")}.` : `No ${scheme} key is loaded.`,
      "Give the UE the settings of one of the public keys, or add its key under `keys:` and reload.",
      explain,
    ],
  };
}

/**
 * @param {Problem} problem
 * @param {Inspection | undefined} suci
 * @param {PublicKey[]} keys
 * @returns {Advice}
 */
function adviceFor(problem, suci, keys) {
  const detail = sentence(problem.detail);
  switch (problem.cause) {
    case "MANDATORY_IE_INCORRECT":
    case "INVALID_MSG_FORMAT":
      return { title: "No SUCI could be read", steps: [detail] };
    case "PAYLOAD_TOO_LARGE":
      return { title: "The paste is over 64 KiB", steps: ["`sidf scan FILE` finds every SUCI in a log or a capture."] };
    case "INVALID_HN_PUBLIC_KEY_IDENTIFIER":
      return unknownKeyAdvice(suci, keys);
    case "INVALID_SCHEME_OUTPUT":
      return {
        title: suci ? `Key ${suci.keyId} does not open it` : "The key does not open it",
        steps: [
          suci?.warning
            ? `${sentence(suci.warning)} Check that the paste is whole.`
            : "Compare the public key in the UE with the one listed here: most often they differ.",
          explain,
        ],
      };
    case "USER_NOT_FOUND":
      return { title: "Its home network is not served here", steps: [detail, "Compare it with `home_networks`."] };
    case "UNSUPPORTED_PROTECTION_SCHEME":
      return {
        title: "Its scheme is not served here",
        steps: [detail, "Give the UE the settings of one of the public keys."],
      };
    case "RESOURCE_URI_STRUCTURE_NOT_FOUND":
      return {
        title: "This listener does not give SUPIs",
        steps: ["Run `sidf deconceal -c FILE SUCI` beside the keys, or in a lab set `ops.api: true` and restart."],
        tone: "notice",
      };
    case "ORIGIN_NOT_ALLOWED":
      return { title: "The API is closed to this host name", steps: [detail], tone: "notice" };
    case "TOKEN_MISSING":
    case "TOKEN_INVALID":
    case "INSUFFICIENT_SCOPE":
      return { title: "This needs an access token", steps: [detail], tone: "notice" };
    default:
      return {
        title: "The service cannot answer now",
        steps: [detail, "Check that sidf is running, and read its log."],
      };
  }
}

/**
 * @param {string} tone
 * @param {string} title
 * @param {Node[]} content
 */
function show(tone, title, ...content) {
  byId("verdict").replaceChildren(element("div", `verdict ${tone}`, element("h2", "", title), ...content));
}

export function clearVerdict() {
  byId("verdict").replaceChildren();
}

/**
 * @param {string} supi
 * @param {Inspection | undefined} suci
 */
export function showSupi(supi, suci) {
  const note =
    suci?.schemeId === 0
      ? [element("p", "", "The null scheme conceals nothing: anyone who hears this SUCI can read it.")]
      : [];
  show("opened", "SUPI", copyable("SUPI", supi, { labelled: false }), ...note);
}

/**
 * @param {Problem} problem
 * @param {import("./service.js").Reading | undefined} reading
 * @param {PublicKey[]} keys
 */
export function showProblem(problem, reading, keys) {
  const { title, steps, tone = "refused" } = adviceFor(problem, reading?.inspection, keys);
  const doubt = reading?.doubt ? sentence(reading.doubt) : undefined;
  const items = [...new Set(doubt ? [...steps, doubt] : steps)].map((step) => element("li", "", ...withCode(step)));
  show(tone, title, element("ul", "", ...items));
}
