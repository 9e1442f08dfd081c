/** Asking the server. The cookie that the first address set is the key. */

/** @import {Problem} from "./types.js" */

export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {Problem[]} problems
   */
  constructor(status, problems) {
    super(problems.map((problem) => problem.message).join(" "));
    this.status = status;
    this.problems = problems;
  }
}

/** The server has stopped, or is another one, whose token this page lacks. */
export class Unreachable extends Error {}

/**
 * @param {string} route
 * @param {object} [body]  Sent as JSON, unless it is a file.
 * @param {AbortSignal} [signal]  Hanging up also cancels the server's work.
 */
export async function request(route, body, signal) {
  const sent = body && { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await reaching(fetch(`/api/page/${route}`, { ...sent, signal }));
  if (response.ok) return response;
  if (response.status === 401) throw new Unreachable();
  const fault = { key: null, line: null, message: "The server met a fault of its own. Its terminal shows which." };
  const { problems } = await response.json().catch(() => ({ problems: [fault] }));
  throw new Refusal(response.status, problems);
}

/**
 * @param {string} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function ask(route, body, signal) {
  return reaching((await request(route, body, signal)).json());
}

/**
 * @template Answer
 * @param {Promise<Answer>} answer
 */
function reaching(answer) {
  return answer.catch((error) => Promise.reject(error instanceof TypeError ? new Unreachable() : error));
}
