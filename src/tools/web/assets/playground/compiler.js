// The one typed way in which the page asks the compiler anything.
import { connect } from "./transport.js";

/** @import { Routes } from "./protocol.js" */

/** Requests that are answered in order. */
class Queue {
  #transport = connect();
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /**
   * @param {keyof Routes} route
   * @param {string} request
   * @param {AbortSignal} [signal]
   */
  send(route, request, signal) {
    const answer = this.#last.then(() => {
      signal?.throwIfAborted();
      return this.#transport(route, request);
    });
    this.#last = answer.catch(() => {});
    return answer;
  }
}

/** These can take seconds, and a step must not wait behind them. */
const SLOW_ROUTES = ["pipeline", "time", "executable", "check"];
const [quick, slow] = [new Queue(), new Queue()];

/**
 * Throws if the request fails, or if it is called off by `signal`.
 * @template {keyof Routes} Route
 * @param {Route} route
 * @param {Routes[Route][0]} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Routes[Route][1]>}
 */
export async function ask(route, request, signal) {
  const answer = await (SLOW_ROUTES.includes(route) ? slow : quick).send(route, JSON.stringify(request), signal);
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
