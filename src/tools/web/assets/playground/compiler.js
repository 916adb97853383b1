// The one typed way in which the page asks the compiler anything.
import { connect, connectStoppably } from "./transport.js";

/** @import { Routes, Transport } from "./protocol.js" */

/** Requests that are answered in order. */
class Queue {
  #transport;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  constructor(/** @type {Transport} */ transport) {
    this.#transport = transport;
  }

  /**
   * @param {keyof Routes} route
   * @param {string} request
   * @param {AbortSignal} [signal]
   */
  send(route, request, signal) {
    const answer = this.#last.then(() => {
      signal?.throwIfAborted();
      return this.#transport(route, request, signal);
    });
    this.#last = answer.catch(() => {});
    return answer;
  }
}

/** These can take seconds, and a step must not wait behind them. */
const SLOW_ROUTES = ["pipeline", "executable", "check"];
const [quick, slow] = [new Queue(connect()), new Queue(connect())];
/** Nothing at all may wait behind a race. */
const races = new Queue(connectStoppably());

/**
 * Throws if the request fails, or if it is called off by `signal`.
 * @template {keyof Routes} Route
 * @param {Route} route
 * @param {Routes[Route][0]} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Routes[Route][1]>}
 */
export async function ask(route, request, signal) {
  const queue = route === "time" ? races : SLOW_ROUTES.includes(route) ? slow : quick;
  const answer = await queue.send(route, JSON.stringify(request), signal);
  signal?.throwIfAborted();
  return JSON.parse(answer);
}

/** A job of which only the newest matters: starting one calls off the one before. */
export class Newest {
  #controller = new AbortController();

  start() {
    this.callOff();
    return this.#controller.signal;
  }

  callOff() {
    this.#controller.abort();
    this.#controller = new AbortController();
  }
}

/**
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
export async function pause(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal.throwIfAborted();
}
