// REST calls with one token. Addresses are relative, so the page works under a proxy's path.

import { language, t } from "./language.js";

export class Refusal extends Error {
  /** `status` is 0 where Boilerhouse itself did not answer. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export class Api {
  #token;
  #onRejected;

  constructor(token, onRejected = () => {}) {
    this.#token = token;
    this.#onRejected = onRejected;
  }

  json(method, route, { body, timeoutS = 15 } = {}) {
    return this.#call(method, route, body, timeoutS, (answer) => answer.json());
  }

  /** A plain link cannot carry the token, so the file is fetched and then handed over. */
  async download(method, route, timeoutS) {
    const link = document.createElement("a");
    await this.#call(method, route, undefined, timeoutS, async (answer) => {
      link.download = /filename="(.+)"/.exec(answer.headers.get("Content-Disposition"))?.[1] ?? "";
      link.href = URL.createObjectURL(await answer.blob());
    });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  async #call(method, route, body, timeoutS, read) {
    const isFile = body instanceof Blob;
    let answer, detail;
    try {
      answer = await fetch(`api/v1/${route}`, {
        method,
        headers: { Authorization: `Bearer ${this.#token}`, "Content-Type": isFile ? "application/octet-stream" : "application/json", "Boilerhouse-Language": language },
        body: isFile ? body : JSON.stringify(body),
        cache: "no-store",
        signal: AbortSignal.timeout(timeoutS * 1000),
      });
      if (answer.ok) return await read(answer);
      detail = (await answer.json().catch(() => null))?.detail;
    } catch {
      throw new Refusal(t("Boilerhouse does not answer."), 0);
    }
    if (answer.status === 401) this.#onRejected();
    throw new Refusal(detail ?? t("The server answered with error {status}.", { status: answer.status }), answer.status);
  }
}
