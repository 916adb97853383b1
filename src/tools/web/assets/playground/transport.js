// The two ways to reach the compiler: `toycc serve`, and WebAssembly in a worker.

/** @import { Transport } from "./protocol.js" */

/** The server changes this attribute as it sends the page. */
export const isStaticSite = document.documentElement.dataset.transport === "worker";

/**
 * Every worker is made from these. They are fetched once, so a later worker needs no network, and cannot be of a later release.
 * @type {Promise<{module: WebAssembly.Module, script: string}> | undefined}
 */
let loading;

/** @param {string} path */
async function bytesOf(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`the host answers ${response.status} for ${path}`);
  return response.arrayBuffer();
}

async function load() {
  const [compiler, script] = await Promise.all([bytesOf("toycc.wasm"), bytesOf("playground/worker.js")]);
  // Compiling as it streams would need a content type that not every host sends.
  return { module: await WebAssembly.compile(compiler), script: URL.createObjectURL(new Blob([script], { type: "text/javascript" })) };
}

/**
 * @param {AbortSignal} [end] Ends the worker, whatever it is doing.
 * @returns {Promise<Transport>}
 */
async function startWorker(end) {
  const { module, script } = await (loading ??= load());
  end?.throwIfAborted();
  const worker = new Worker(script);
  /** @type {Promise<never>} */
  const failure = new Promise((_, reject) => {
    worker.addEventListener("error", () => reject(new Error("The compiler could not be started.")));
    end?.addEventListener("abort", () => reject(end.reason));
  });
  end?.addEventListener("abort", () => worker.terminate());
  return async (route, request) => {
    /** @type {Promise<{isRefusal: boolean, text: string}>} */
    const reply = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    worker.postMessage({ module, route, request });
    const { isRefusal, text } = await Promise.race([reply, failure]);
    if (isRefusal) throw new Error(text);
    return text;
  };
}

/**
 * The worker starts at the first request.
 * @returns {Transport}
 */
function overWorker() {
  /** @type {Promise<Transport> | undefined} */
  let started;
  return async (route, request) => (await (started ??= startWorker()))(route, request);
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
    const send = await startWorker(end.signal);
    return await send(route, request);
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
