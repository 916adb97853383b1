// Hosts the compiler, away from the page's thread. src/tools/web/playground/wasm.rs is the other side.

/** @type {WebAssembly.Instance | null} */
let instance = null;
/** The request in hand, and what the compiler has said to it. */
const exchange = { request: new Uint8Array(), reply: { isRefusal: true, text: "" } };

/**
 * @param {number} address
 * @param {number} length
 */
function bytesAt(address, length) {
  const memory = /** @type {WebAssembly.Memory} */ (instance?.exports.memory);
  return new Uint8Array(memory.buffer, address >>> 0, length);
}

const host = {
  milliseconds: () => performance.now(),
  /** @param {number} address */
  copy_request: (address) => bytesAt(address, exchange.request.length).set(exchange.request),
  /** @type {(isRefusal: number, address: number, length: number) => void} */
  reply: (isRefusal, address, length) => {
    exchange.reply = { isRefusal: isRefusal !== 0, text: new TextDecoder().decode(bytesAt(address, length)) };
  },
};

/** @param {MessageEvent<{module: WebAssembly.Module, route: string, request: string}>} event */
self.onmessage = async ({ data: { module, route, request } }) => {
  exchange.request = new TextEncoder().encode(`/api/${route}\n${request}`);
  exchange.reply = { isRefusal: true, text: "" };
  try {
    instance ??= await WebAssembly.instantiate(module, { host });
    /** @type {(length: number) => void} */ (instance.exports.answer)(exchange.request.length);
  } catch (error) {
    // Its memory may now be in any state. Every request stands alone, so a new instance can carry on.
    instance = null;
    exchange.reply = { isRefusal: true, text: `The compiler failed, which is a bug in toycc: ${exchange.reply.text || error}` };
  }
  self.postMessage(exchange.reply);
};
