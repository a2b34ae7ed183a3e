/** Requests to the workshop, and the events that it sends. */

const SECONDS_TO_RECONNECT = 1;

/** A refusal. Its message is the server's own words. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if there was no answer
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * Resolves to the answer's JSON, or rejects with an ApiError.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function request(method, path, body) {
  const sent =
    body === undefined ? {} : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(path, { method, ...sent }).catch(() => {
    throw new ApiError("The workshop does not answer.", 0);
  });
  if (!response.ok) throw new ApiError(await response.text(), response.status);
  return response.json();
}

/** @param {string} path */
export const get = (path) => request("GET", path);

/**
 * @param {string} path
 * @param {unknown} [body]
 */
export const post = (path, body = {}) => request("POST", path, body);

const events = new EventTarget();

/**
 * Listen for one type of event. "connected" comes each time that the socket opens, when anything may have been
 * missed. "world" comes after each change to the game's world, and "game" when another game has been opened.
 * @param {string} type
 * @param {(event: any) => void} listener
 */
export function on(type, listener) {
  events.addEventListener(type, (event) => listener(/** @type {CustomEvent} */ (event).detail));
}

/**
 * Tell the listeners in this page.
 * @param {{type: string} & Record<string, unknown>} event
 */
export function emit(event) {
  events.dispatchEvent(new CustomEvent(event.type, { detail: event }));
}

/** Open the socket, and open it again whenever it closes. */
export function connect() {
  const socket = new WebSocket(`ws://${location.host}/api/events`);
  socket.addEventListener("message", (message) => emit(JSON.parse(message.data)));
  socket.addEventListener("close", () => {
    emit({ type: "disconnected" });
    setTimeout(connect, SECONDS_TO_RECONNECT * 1000);
  });
}
