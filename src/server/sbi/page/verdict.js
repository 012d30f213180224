// The SUPI, or what to try next. The advice uses only what the API says, so it tells no two crypto failures apart.
import { schemeName } from "./details.js";
import { byId, copyable, element, withCode } from "./dom.js";

/**
 * @typedef {import("./service.js").Inspection} Inspection
 * @typedef {import("./service.js").Problem} Problem
 * @typedef {import("./service.js").PublicKey} PublicKey
 * @typedef {import("./service.js").Reading} Reading
 * @typedef {import("./service.js").WantedKey} WantedKey
 * @typedef {{title: string, steps: string[], values?: Node[], tone?: string}} Advice
 */

/** @param {string} text */
const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

/** @param {string} text */
const shellWord = (text) => (/^[\w./@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/**
 * @param {string} purpose
 * @param {string} flags
 * @param {Reading} reading
 */
function command(purpose, flags, reading) {
  const line = `sidf deconceal ${flags}-c ${shellWord(reading.configFile || "CONFIG")} ${shellWord(reading.suci)}`;
  return copyable(purpose, line);
}

/** @param {Reading} reading */
const explainCommand = (reading) =>
  command("On sidf's host, this names the failing step and tries all keys", "--explain ", reading);

/**
 * The keys for the SUCI's network, those for it alone first, as the service chooses.
 * @param {WantedKey} wanted
 * @param {PublicKey[]} keys
 */
function keysOfNetwork(wanted, keys) {
  const own = keys.filter((key) => key.network?.toLowerCase() === wanted.network.toLowerCase());
  return [...own, ...keys.filter((key) => !key.network)];
}

/**
 * @param {WantedKey} wanted
 * @param {PublicKey[]} keys
 */
function sameIdInOtherScheme(wanted, keys) {
  return keysOfNetwork(wanted, keys).find(
    (key) => !key.anyId && key.id === wanted.keyId && key.schemeId !== wanted.schemeId,
  );
}

/**
 * @param {Reading} reading
 * @param {PublicKey[]} keys
 * @returns {Advice}
 */
function unknownKeyAdvice(reading, keys) {
  const { wanted } = reading;
  const scheme = schemeName(wanted.scheme);
  const ofScheme = (/** @type {PublicKey} */ key) => key.schemeId === wanted.schemeId;
  const elsewhere = keys.some((key) => ofScheme(key) && (key.anyId || key.id === wanted.keyId));
  const ids = new Set(keysOfNetwork(wanted, keys).flatMap((key) => (ofScheme(key) ? [key.id] : [])));
  const other = sameIdInOtherScheme(wanted, keys);
  return {
    title: `No ${scheme} key has id ${wanted.keyId}${elsewhere ? " for this network" : ""}`,
    steps: [
      other
        ? `Id ${other.id} belongs to ${schemeName(other.scheme)}, and the UE uses ${scheme}. Correct either.`
        : "Give the UE the settings of one of the public keys, or add its key under `keys:` and reload.",
      ids.size ? `The ids loaded for ${scheme}: ${[...ids].join(", ")}.` : `No ${scheme} key serves this network.`,
    ],
    values: [
      ...(other ? [copyable(`Public key ${other.id}, of ${schemeName(other.scheme)}`, other.publicKey)] : []),
      explainCommand(reading),
    ],
  };
}

/**
 * @param {Reading} reading
 * @param {PublicKey[]} keys
 * @returns {Advice}
 */
function wrongKeyAdvice(reading, keys) {
  const { wanted, inspection } = reading;
  const ofScheme = keysOfNetwork(wanted, keys).filter((key) => key.schemeId === wanted.schemeId);
  const key = ofScheme.find((each) => !each.anyId && each.id === wanted.keyId) ?? ofScheme.find((each) => each.anyId);
  const other = sameIdInOtherScheme(wanted, keys);
  const expected = key && !inspection?.warning ? [copyable("Public key that the UE should hold", key.publicKey)] : [];
  return {
    title: `Key ${wanted.keyId} of ${schemeName(wanted.scheme)} does not open it`,
    steps: [
      inspection?.warning
        ? `${sentence(inspection.warning)} Check that the paste is whole.`
        : `Compare the public key in the UE with the service's${key ? ", below" : ""}: most often they differ.`,
      ...(other ? [`Id ${other.id} also belongs to ${schemeName(other.scheme)}, so check the UE's scheme too.`] : []),
    ],
    values: [...expected, explainCommand(reading)],
  };
}

/**
 * For what may happen to any request.
 * @param {Problem} problem
 * @returns {Advice}
 */
function serviceAdvice(problem) {
  const detail = sentence(problem.detail);
  switch (problem.cause) {
    case "PAYLOAD_TOO_LARGE":
      return { title: "The paste is over 64 KiB", steps: ["`sidf scan FILE` finds every SUCI in a log or a capture."] };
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
 * @param {Problem} problem
 * @param {Reading} reading
 * @param {PublicKey[]} keys
 * @returns {Advice}
 */
function adviceFor(problem, reading, keys) {
  const detail = sentence(problem.detail);
  switch (problem.cause) {
    case "MANDATORY_IE_INCORRECT":
      return { title: "The SUCI is not valid", steps: [detail] };
    case "INVALID_HN_PUBLIC_KEY_IDENTIFIER":
      return unknownKeyAdvice(reading, keys);
    case "INVALID_SCHEME_OUTPUT":
      return wrongKeyAdvice(reading, keys);
    case "USER_NOT_FOUND":
      return { title: "Its home network is not served here", steps: [detail, "Compare it with `home_networks`."] };
    case "UNSUPPORTED_PROTECTION_SCHEME": {
      const other = reading.wanted.schemeId === 0 ? undefined : sameIdInOtherScheme(reading.wanted, keys);
      const step = other
        ? `Id ${other.id} belongs to ${schemeName(other.scheme)}, so the UE should send scheme ${other.schemeId}.`
        : "Give the UE the settings of one of the public keys.";
      return { title: "Its scheme is not served here", steps: [detail, step] };
    }
    case "RESOURCE_URI_STRUCTURE_NOT_FOUND":
      return {
        title: "This listener does not give SUPIs",
        steps: ["Open it where the keys are, or in a lab set `ops.api: true` and restart."],
        values: [command("Command that opens it", "", reading)],
        tone: "notice",
      };
    default:
      return serviceAdvice(problem);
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
 * @param {Advice} advice
 * @param {Node[]} heading
 */
function showAdvice({ title, steps, values = [], tone = "refused" }, ...heading) {
  const items = [...new Set(steps)].map((step) => element("li", "", ...withCode(step)));
  show(tone, title, ...heading, element("ul", "", ...items), ...values);
}

/**
 * For a paste in which no SUCI was read.
 * @param {Problem} problem
 * @param {string} paste
 */
export function showUnread(problem, paste) {
  if (problem.status !== 400) return showAdvice(serviceAdvice(problem));
  // Of other text, a reader's complaint is an accident: "deadbeef" would be a MAC address.
  const isAttempt = problem.detail.startsWith("read as ") || /suci-|type\d\.rid|([\da-f]\W*){18}/i.test(paste);
  showAdvice({
    title: "No SUCI could be read",
    steps: [
      ...(isAttempt ? [sentence(problem.detail)] : []),
      "Paste a line of the AMF's log with `suci-` in it, or a Registration Request in hex. The examples show both.",
      "For a whole log or a capture, run `sidf scan --key KEYFILE FILE`.",
    ],
  });
}

/**
 * For a SUCI that was read and did not open.
 * @param {Problem} problem
 * @param {Reading} reading
 * @param {PublicKey[]} keys
 */
export function showProblem(problem, reading, keys) {
  const advice = adviceFor(problem, reading, keys);
  // A doubt about the MNC is beside the point when the key is at fault.
  if (reading.doubt && problem.status !== 403) advice.steps.push(sentence(reading.doubt));
  const isRefusal = problem.status !== 0 && !advice.tone;
  showAdvice(advice, ...(isRefusal ? [element("p", "cause", `${problem.status} ${problem.cause}`)] : []));
}
