// Reads SUCIs from standard input, one on each line, and prints their SUPIs. It needs only Node.js 18 or later.
//
//   node client.mjs http://127.0.0.1:7777 <sucis.txt
//
// docs/clients.md explains it, and the variables SIDF_TOKEN, SIDF_CA, SIDF_CERT and SIDF_KEY.
import { readFileSync } from "node:fs";
import http2 from "node:http2";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const ATTEMPTS = 4;
/** A little longer than sidf's default limits.request_timeout. */
const TIME_LIMIT_MS = 12_000;

/** @typedef {{status: number, retryAfterSeconds: number, body: string}} Answer */

/** Keeps one HTTP/2 connection to sidf. Any number of calls may be under way on it at once. */
class SidfClient {
  /** @type {http2.ClientHttp2Session | undefined} */
  #session;

  /**
   * @param {string} origin
   * @param {string | undefined} token
   * @param {http2.SecureClientSessionOptions} tls
   */
  constructor(origin, token, tls) {
    this.origin = origin;
    this.token = token;
    this.tls = tls;
  }

  /**
   * Returns the SUPI. Throws if sidf refuses the SUCI, or if every attempt fails.
   * @param {string} suci
   * @returns {Promise<string>}
   */
  async deconceal(suci) {
    for (let attempt = 1; ; attempt++) {
      const isLast = attempt === ATTEMPTS;
      const answer = await this.#post("/nudm-ueid/v1/deconceal", JSON.stringify({ suci })).catch((error) => {
        if (isLast) throw error;
      });
      if (answer?.status === 200) return JSON.parse(answer.body).supi;
      if (answer && (isLast || ![408, 503].includes(answer.status))) throw new Error(answer.body);
      // The random part keeps many clients from coming back at the same moment.
      await sleep(1000 * (answer?.retryAfterSeconds ?? 0) + 200 * 2 ** attempt * Math.random());
    }
  }

  close() {
    this.#session?.close();
  }

  /** At GOAWAY, Node marks the session as closed and lets its open requests finish. New ones need a new session. */
  #openSession() {
    if (!this.#session || this.#session.closed || this.#session.destroyed) {
      // Each open request gets the session's error too. Without a listener here, Node would end the process.
      this.#session = http2.connect(this.origin, this.tls).on("error", () => {});
    }
    return this.#session;
  }

  /**
   * Rejects if no whole answer comes.
   * @param {string} path
   * @param {string} json
   * @returns {Promise<Answer>}
   */
  #post(path, json) {
    return new Promise((resolve, reject) => {
      const session = this.#openSession();
      const authorization = this.token ? { authorization: `Bearer ${this.token}` } : {};
      const headers = { ":method": "POST", ":path": path, "content-type": "application/json", ...authorization };
      const stream = session.request(headers);
      // A connection that is silent for so long is probably dead, so the next attempt must not use it.
      const timer = setTimeout(() => session.destroy(new Error("sidf did not answer in time")), TIME_LIMIT_MS);
      const answer = { status: 0, retryAfterSeconds: 0, body: "" };
      stream.on("response", (head) => {
        answer.status = Number(head[":status"]);
        answer.retryAfterSeconds = Number(head["retry-after"] ?? 0);
      });
      stream.setEncoding("utf8").on("data", (text) => (answer.body += text));
      stream.on("error", reject).on("close", () => {
        clearTimeout(timer);
        if (answer.status !== 0 && stream.rstCode === http2.constants.NGHTTP2_NO_ERROR) resolve(answer);
        else reject(new Error("the connection ended before the answer"));
      });
      stream.end(json);
    });
  }
}

/** @param {string | undefined} file */
const contentOf = (file) => (file ? readFileSync(file) : undefined);

const { SIDF_TOKEN, SIDF_CA, SIDF_CERT, SIDF_KEY } = process.env;
const tls = { ca: contentOf(SIDF_CA), cert: contentOf(SIDF_CERT), key: contentOf(SIDF_KEY) };
const client = new SidfClient(process.argv[2] ?? "http://127.0.0.1:7777", SIDF_TOKEN, tls);
for await (const suci of createInterface({ input: process.stdin })) {
  try {
    console.log(await client.deconceal(suci));
  } catch (error) {
    console.error(String(error));
    process.exitCode = 1;
  }
}
client.close();
