// Shows how many SUCIs had each result, added up from /metrics.
import { byId, element } from "./dom.js";
import { readMetrics } from "./service.js";

/** An answer that takes longer than this many milliseconds means that the counts are no longer live. */
const promptAnswer = 1000;

const resultNames = new Map([
  ["ok", "Opened"],
  ["unknown_key", "Unknown key id"],
  ["invalid_scheme_output", "Not opened by its key"],
  ["unknown_home_network", "Unknown network"],
  ["unsupported_scheme", "Unsupported scheme"],
  ["invalid_suci", "Malformed"],
  ["unavailable", "Unavailable"],
]);

/** @param {string} metrics */
function countsIn(metrics) {
  const counts = new Map([...resultNames.keys()].map((result) => [result, 0]));
  for (const [, result, count] of metrics.matchAll(/^sidf_deconceal_total\{.*result="(\w+)".*\} (\S+)$/gm)) {
    counts.set(result, (counts.get(result) ?? 0) + Number(count));
  }
  return [...counts];
}

export async function refreshCounts() {
  const overdue = setTimeout(() => (byId("counts-state").textContent = "waiting for sidf…"), promptAnswer);
  const metrics = await readMetrics();
  clearTimeout(overdue);
  byId("counts-state").textContent = metrics === null ? "sidf does not answer" : "live, since the start";
  if (metrics === null) return;
  const counts = countsIn(metrics);
  const most = Math.max(...counts.map(([, count]) => count));
  const rows = counts.map(([result, count]) => {
    const bar = element("div", result === "ok" ? "opened" : "refused");
    bar.style.width = count ? `max(0.5rem, ${(100 * count) / most}%)` : "0";
    const name = element("th", "", resultNames.get(result) ?? result);
    name.scope = "row";
    name.title = `result="${result}"`;
    return element(
      "tr",
      count ? "" : "none",
      name,
      element("td", "share", bar),
      element("td", "count", count.toLocaleString("en")),
    );
  });
  byId("counts").replaceChildren(...rows);
}
