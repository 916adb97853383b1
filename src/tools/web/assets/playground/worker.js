// Hosts the compiler, away from the page's thread. The other side is src/tools/web/playground/wasm.rs for
// requests, and src/tools/browser.rs for the clock and for compiled programs.

/** @type {WebAssembly.Instance | null} */
let instance = null;
/** The request in hand, and what the compiler has said to it. */
const exchange = { request: new Uint8Array(), reply: { isRefusal: true, text: "" }, cause: "" };

/**
 * @param {number} address
 * @param {number} length
 */
function bytesAt(address, length) {
  const memory = /** @type {WebAssembly.Memory} */ (instance?.exports.memory);
  return new Uint8Array(memory.buffer, address >>> 0, length);
}

/** The function of each compiled program, by its number. @type {Map<number, (frame: number) => number>} */
const programs = new Map();
let lastNumber = 0;

/**
 * A program imports the compiler's own memory and runtime.
 * @param {number} address
 * @param {number} length
 */
function loadModule(address, length) {
  // A browser remembers the modules that it has compiled. A custom section of random bytes makes each
  // a new one, so that its times are those of a first meeting.
  const salt = [0, 9, 0, ...crypto.getRandomValues(new Uint8Array(8))];
  const bytes = new Uint8Array(length + salt.length);
  bytes.set(bytesAt(address, length));
  bytes.set(salt, length);
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { runtime: instance?.exports ?? {} });
    programs.set(++lastNumber, /** @type {(frame: number) => number} */ (exports.toycc_main));
    return lastNumber;
  } catch (error) {
    exchange.cause = ` (this browser says: ${error})`;
    return 0;
  }
}

const host = {
  load_module: loadModule,
  /** @type {(number: number, frame: number) => number | undefined} */
  call_module: (number, frame) => programs.get(number)?.(frame),
  /** @param {number} number */
  drop_module: (number) => programs.delete(number),
  milliseconds: () => performance.now(),
  /** @param {number} address */
  copy_request: (address) => bytesAt(address, exchange.request.length).set(exchange.request),
  /** @type {(isRefusal: number, address: number, length: number) => void} */
  reply: (isRefusal, address, length) => {
    exchange.reply = { isRefusal: isRefusal !== 0, text: new TextDecoder().decode(bytesAt(address, length)) };
    if (isRefusal) exchange.reply.text += exchange.cause;
  },
};

/** @param {MessageEvent<{module: WebAssembly.Module, route: string, request: string}>} event */
self.onmessage = async ({ data: { module, route, request } }) => {
  exchange.request = new TextEncoder().encode(`/api/${route}\n${request}`);
  exchange.reply = { isRefusal: true, text: "" };
  exchange.cause = "";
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
