// Talks to the node, one request at a time, since it has memory for no more.

const READ_MS = 15000;
// The node checks every setting before it answers.
const WRITE_MS = 30000;
const BUSY = 503;
const TRIES = 3;
const RETRY_MS = 700;

let lastRequest = Promise.resolve();

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function fetchWhole(path, options) {
  const deadline = new AbortController();
  setTimeout(() => deadline.abort(), options.body ? WRITE_MS : READ_MS);
  const response = await fetch(path, { ...options, cache: "no-store", signal: deadline.signal });
  const bytes = await response.arrayBuffer();
  if (response.ok) return bytes;
  throw Object.assign(new Error(parsed(bytes).error), { status: response.status });
}

async function fetchPatiently(path, options) {
  for (let tries = 1; ; tries++) {
    try {
      return await fetchWhole(path, options);
    } catch (error) {
      // A change whose answer was lost may have been made, so it is not sent again.
      const lost = error instanceof TypeError && !options.body;
      error.status ??= 0;
      if (tries === TRIES || !(lost || error.status === BUSY)) throw error;
      await pause(RETRY_MS);
    }
  }
}

/** Gives the answer's bytes. An error's `status` is 0 if the node gave no answer. */
export function request(path, options = {}) {
  const answer = lastRequest.then(() => fetchPatiently(path, options));
  lastRequest = answer.catch(() => {});
  return answer;
}

export const decoded = (bytes) => new TextDecoder().decode(bytes);
const parsed = (bytes) => JSON.parse(decoded(bytes));

export function get(path) {
  return request(path).then(parsed);
}

export function post(path, content, password) {
  // A header takes plain letters only, and no password has any other.
  const headers = { "X-Password": password.replace(/[^ -~]/g, "?") };
  return request(path, { method: "POST", headers, body: JSON.stringify(content) }).then(parsed);
}
