// The two ways to reach the compiler: `toycc serve`, and WebAssembly in a worker.

/** @import { Transport } from "./protocol.js" */

/** The server changes this attribute as it sends the page. */
export const isStaticSite = document.documentElement.dataset.transport === "worker";

/** Workers share it, so that it is fetched and compiled once. @type {Promise<WebAssembly.Module> | undefined} */
let loading;

async function loadModule() {
  const response = await fetch("toycc.wasm");
  if (!response.ok) throw new Error(`the host answers ${response.status} for toycc.wasm`);
  // Compiling as it streams would need a content type that not every host sends.
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {AbortSignal} [end] Ends the worker, whatever it is doing.
 * @returns {Transport}
 */
function overWorker(end) {
  const loaded = (loading ??= loadModule());
  const worker = new Worker(new URL("worker.js", import.meta.url));
  /** @type {Promise<never>} */
  const failure = new Promise((_, reject) => {
    worker.addEventListener("error", () => reject(new Error("The compiler could not be started.")));
    end?.addEventListener("abort", () => reject(end.reason));
  });
  end?.addEventListener("abort", () => worker.terminate());
  return async (route, request) => {
    const module = await loaded;
    /** @type {Promise<{isRefusal: boolean, text: string}>} */
    const reply = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    worker.postMessage({ module, route, request });
    const { isRefusal, text } = await Promise.race([reply, failure]);
    if (isRefusal) throw new Error(text);
    return text;
  };
}

/** @type {Transport} */
async function overServer(route, request) {
  const response = await fetch(`api/${route}`, { method: "POST", body: request }).catch(() => {
    throw new Error("The server does not answer. Is toycc still running?");
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

/** @type {Transport} */
async function overNewWorker(route, request, signal) {
  const end = new AbortController();
  signal?.addEventListener("abort", () => end.abort());
  try {
    return await overWorker(end.signal)(route, request);
  } finally {
    end.abort();
  }
}

/** A transport takes one request at a time. */
export function connect() {
  return isStaticSite ? overWorker() : overServer;
}

/** In a browser, this one stops work on a request that is called off. A server finishes it. */
export function connectStoppably() {
  return isStaticSite ? overNewWorker : overServer;
}
