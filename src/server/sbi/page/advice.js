// Words the advice for a paste that gave no SUPI. It uses only what the API tells any caller, so it cannot tell one
// failure of the cryptography from another. `sidf deconceal --explain`, which it suggests, can.
import { schemeName } from "./details.js";
import { longestPaste } from "./service.js";

/**
 * @typedef {import("./service.js").KeyList} KeyList
 * @typedef {import("./service.js").Problem} Problem
 * @typedef {import("./service.js").PublicKey} PublicKey
 * @typedef {import("./service.js").Reading} Reading
 * @typedef {import("./service.js").WantedKey} WantedKey
 *
 * @typedef {[name: string, text: string, hint?: string]} Value Text that is shown with a button that copies it.
 *
 * @typedef {object} Advice
 * @property {string} title
 * @property {string[]} steps Sentences, with code in backticks.
 * @property {Value[]} [values]
 * @property {[label: string, paste: string][]} [retries] Each is a button that inspects this text instead.
 * @property {"notice"} [tone] Set if the SUCI itself may be sound.
 */

/** @param {string} text */
const capitalised = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}`;

/** @param {string} text */
export const sentence = (text) => `${capitalised(text)}.`;

/** @param {string} text */
const shellWord = (text) => (/^[\w./@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/**
 * A command that can be pasted unchanged into a shell on the service's host. The list is empty if the service does not
 * tell its paths, as without `ops.api`.
 * @param {string} hint
 * @param {KeyList | undefined} service
 * @param {string} subcommand
 * @param {string[]} words
 * @returns {Value[]}
 */
function command(hint, service, subcommand, ...words) {
  if (!service) return [];
  const line = [service.program, subcommand, "-c", service.configFile, ...words].map(shellWord).join(" ");
  return [["Command", line, `run it where sidf runs. ${hint}`]];
}

/** @type {(reading: Reading, service: KeyList | undefined) => Value[]} */
const explainCommand = (reading, service) =>
  command("It names the step that fails, and tries all keys.", service, "deconceal", "--explain", reading.suci);

/** @param {KeyList | undefined} service */
const scanCommand = (service) => command("Pipe the text into it, or add a file's name.", service, "scan");

/**
 * The keys for the SUCI's network. As in the service, a key for that network alone comes before a key for all.
 * @param {WantedKey} wanted
 * @param {KeyList | undefined} service
 */
function keysOfNetwork(wanted, service) {
  const keys = service?.keys ?? [];
  const own = keys.filter((key) => key.network?.toLowerCase() === wanted.network.toLowerCase());
  return [...own, ...keys.filter((key) => !key.network)];
}

/** @type {(wanted: WantedKey, keys: PublicKey[]) => PublicKey | undefined} */
const sameIdInOtherScheme = (wanted, keys) =>
  keys.find((key) => !key.anyId && key.id === wanted.keyId && key.schemeId !== wanted.schemeId);

/** @type {(keys: PublicKey[], type: Intl.ListFormatType) => string} */
const idsOf = (keys, type) =>
  new Intl.ListFormat("en", { type }).format(new Set(keys.map((key) => (key.anyId ? "any" : String(key.id)))));

/**
 * For example: "The ids that exist are 1 and 30 for Profile A; 2 for Profile B."
 * @param {PublicKey[]} keys
 */
function existingIds(keys) {
  const lists = [...new Set(keys.map((key) => key.scheme))].map((scheme) => {
    const ofScheme = keys.filter((key) => key.scheme === scheme);
    return `${idsOf(ofScheme, "conjunction")} for ${schemeName(scheme)}`;
  });
  return lists.length ? `The ids that exist are ${lists.join("; ")}.` : "No key serves this network.";
}

/**
 * @param {Reading} reading
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
function unknownKeyAdvice(reading, service) {
  const { wanted } = reading;
  const scheme = schemeName(wanted.scheme);
  const keys = keysOfNetwork(wanted, service);
  const ofScheme = keys.filter((key) => key.schemeId === wanted.schemeId);
  const other = sameIdInOtherScheme(wanted, keys);
  const elsewhere = service?.keys.some(
    (key) => key.schemeId === wanted.schemeId && (key.anyId || key.id === wanted.keyId),
  );
  const steps = service ? [existingIds(keys)] : [];
  if (ofScheme.length) {
    steps.push(`If the UE holds a ${scheme} key of this service, set its key id to ${idsOf(ofScheme, "disjunction")}.`);
  }
  if (other) {
    steps.push(
      `Id ${other.id} belongs to ${schemeName(other.scheme)}. To use that key, set the UE's protection scheme to ` +
        `${other.schemeId}, and give it that public key.`,
    );
  }
  steps.push(
    "To leave the UE as it is, find the private key that belongs to the UE's public key. Add it under `keys:` with " +
      `\`id: ${wanted.keyId}\` and \`scheme: ${wanted.scheme}\`, and reload sidf.`,
  );
  // The page lists all keys under "Public keys", so the advice repeats only the first few.
  const offered = [...ofScheme.slice(0, 3), ...(other ? [other] : [])];
  /** @type {Value[]} */
  const publicKeys = offered.map((key) => [`Public key ${key.id}, of ${schemeName(key.scheme)}`, key.publicKey]);
  return {
    title: `No ${scheme} key has id ${wanted.keyId}${elsewhere ? " for this network" : ""}`,
    steps,
    values: [...publicKeys, ...explainCommand(reading, service)],
  };
}

/**
 * @param {Reading} reading
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
function wrongKeyAdvice(reading, service) {
  const { wanted, inspection } = reading;
  const keys = keysOfNetwork(wanted, service);
  const ofScheme = keys.filter((key) => key.schemeId === wanted.schemeId);
  const key = ofScheme.find((each) => !each.anyId && each.id === wanted.keyId) ?? ofScheme.find((each) => each.anyId);
  const other = sameIdInOtherScheme(wanted, keys);
  /** @type {Value[]} */
  const expected = key && !inspection?.warning ? [["Public key that the UE should hold", key.publicKey]] : [];
  return {
    title: `Key ${wanted.keyId} of ${schemeName(wanted.scheme)} does not open it`,
    steps: [
      inspection?.warning
        ? `${sentence(inspection.warning)} Check that the paste is whole.`
        : `Compare the public key in the UE with the service's${key ? ", below" : ""}: most often they differ.`,
      ...(other ? [`Id ${other.id} also belongs to ${schemeName(other.scheme)}, so check the UE's scheme too.`] : []),
    ],
    values: [...expected, ...explainCommand(reading, service)],
  };
}

/**
 * @param {Problem} problem
 * @param {WantedKey} wanted
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
function unsupportedSchemeAdvice(problem, wanted, service) {
  const keys = keysOfNetwork(wanted, service);
  const other = wanted.schemeId === 0 ? undefined : sameIdInOtherScheme(wanted, keys);
  const step = other
    ? `Id ${other.id} belongs to ${schemeName(other.scheme)}, so the UE should send scheme ${other.schemeId}.`
    : `Give the UE the settings of one of the public keys. ${service ? existingIds(keys) : ""}`;
  return { title: "Its scheme is not served here", steps: [sentence(problem.detail), step] };
}

/**
 * Advice for a NAI that is sound, but whose realm, such as `mnc012`, may stand for the MNC 12 or 012.
 * @param {Reading["mncReadings"]} readings
 * @returns {Advice}
 */
function mncAdvice(readings = []) {
  return {
    title: "A NAI does not show how long the MNC is",
    steps: [
      "Its realm pads the MNC to three digits, and the two readings give different IMSIs.",
      readings.length ? "Choose the MNC of the UE's network below." : "Paste the SUCI as a service string instead.",
      "To settle this for all callers, list the network in `home_networks`.",
    ],
    retries: readings.map(({ mnc, suci }) => [`Open with MNC ${mnc}`, suci]),
    tone: "notice",
  };
}

/** @type {Advice} */
const temporaryIdentityAdvice = {
  title: "This is a temporary identity, not a SUCI",
  steps: [
    "A 5G-GUTI or 5G-S-TMSI conceals nothing that a key could open. Only the AMF that issued it knows its subscriber.",
    "If the AMF did not know it, it sent an Identity Request. Paste the UE's Identity Response, which holds the SUCI.",
    "In a lab, you can make the UE send a SUCI: restart the AMF so that it forgets the UE, or restart a simulated UE.",
  ],
  tone: "notice",
};

/**
 * Advice for a problem that any request may meet, whatever its SUCI.
 * @param {Problem} problem
 * @returns {Advice}
 */
function serviceAdvice(problem) {
  const detail = sentence(problem.detail);
  switch (problem.cause) {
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
 * Advice for a SUCI that was read and did not open.
 * @param {Problem} problem
 * @param {Reading} reading
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
export function refusalAdvice(problem, reading, service) {
  const { wanted } = reading;
  switch (problem.cause) {
    case "MANDATORY_IE_INCORRECT":
      if (reading.doubt) return mncAdvice(reading.mncReadings);
      return { title: "The SUCI is not valid", steps: [sentence(problem.detail)] };
    case "INVALID_HN_PUBLIC_KEY_IDENTIFIER":
      return unknownKeyAdvice(reading, service);
    case "INVALID_SCHEME_OUTPUT":
      return wrongKeyAdvice(reading, service);
    case "USER_NOT_FOUND":
      // The detail says whether the network or the routing indicator is at fault.
      return {
        title: capitalised(problem.detail),
        steps: [
          `The SUCI names the network ${wanted.network} and the routing indicator ${wanted.routingIndicator}.`,
          "Change the UE, or add these to `home_networks` and its `routing_indicators`. Leading zeros count.",
        ],
      };
    case "UNSUPPORTED_PROTECTION_SCHEME":
      return unsupportedSchemeAdvice(problem, wanted, service);
    case "RESOURCE_URI_STRUCTURE_NOT_FOUND":
      return {
        title: "This listener does not give SUPIs",
        steps: [
          "Where sidf runs, `sidf deconceal` opens the SUCI with the keys of the service's configuration.",
          "In a lab, you can instead set `ops.api: true` and restart.",
        ],
        tone: "notice",
      };
    default:
      return serviceAdvice(problem);
  }
}

/**
 * Advice for a paste in which no SUCI was read. The API gives every such paste the same cause, so this function has to
 * look for words in the problem's detail. The browser tests fail if those words change.
 * @param {Problem} problem
 * @param {string} paste
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
export function unreadAdvice(problem, paste, service) {
  if (problem.status !== 400) return serviceAdvice(problem);
  // The detail is shown only if the paste looks like an attempt at a SUCI. For other text it would mislead:
  // "deadbeef0000ff" happens to be a NAS identity of the type MAC address, and the detail would say so.
  const isAttempt = problem.detail.startsWith("read as ") || /suci-|type\d\.rid|([\da-f]\W*){18}/i.test(paste);
  if (/5G-GUTI|5G-S-TMSI/.test(problem.detail) || (!/suci-/i.test(paste) && /guti\b|s[-_]tmsi/i.test(paste))) {
    return temporaryIdentityAdvice;
  }
  if (problem.detail.includes("the MNC is ambiguous")) return mncAdvice();
  return {
    title: "No SUCI could be read",
    steps: [
      ...(isAttempt ? [sentence(problem.detail)] : []),
      "Paste a line of the AMF's log with `suci-` in it, or a Registration Request in hex. The examples show both.",
      "`sidf scan` finds every SUCI in a whole log or a capture.",
    ],
    values: scanCommand(service),
  };
}

/**
 * @param {number} size The paste's size in octets.
 * @param {KeyList | undefined} service
 * @returns {Advice}
 */
export function longPasteAdvice(size, service) {
  return {
    title: `The paste has ${Math.ceil(size / 1024)} KiB, and this page takes at most ${longestPaste / 1024} KiB`,
    steps: ["Paste only the lines around one SUCI, or let `sidf scan` find every SUCI in the text."],
    values: scanCommand(service),
    tone: "notice",
  };
}
