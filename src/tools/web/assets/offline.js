// The static site's service worker. It keeps a copy of the site, for when the host cannot be reached.
//
// The host is asked first, so that a new toycc or a changed course file shows at the next visit.
// The copy is only ever replaced whole, so it never mixes two releases.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const HOME = worker.registration.scope;
const CACHE = `toycc ${HOME}`;
const COURSE = `${HOME}playground.toml`;
/** How long a visit waits for the host before it opens the copy, in milliseconds. */
const PATIENCE = 5000;

/** The pages that were opened from the copy, and so take all their files from it. @type {Set<string>} */
const offlinePages = new Set();

/**
 * The address under which a file is kept. A query does not make it another file.
 * @param {string} url
 */
function keyOf(url) {
  const { origin, pathname } = new URL(url, HOME);
  return origin + pathname.replace(/\/index\.html$/, "/");
}

/**
 * Gives null if the host is away or in trouble.
 * @param {string} url
 */
async function askHost(url) {
  const response = await fetch(url, { cache: "no-cache" }).catch(() => null);
  // A course need not have a file, and some hosts answer 403 for a file that they lack.
  const isNoCourse = url === COURSE && [403, 404, 410].includes(response?.status ?? 0);
  return response?.ok || isNoCourse ? response : null;
}

async function renewCopy() {
  const list = await askHost(`${HOME}files.txt`);
  const keys = ((await list?.text()) ?? "").trim().split(/\r?\n/).map(keyOf);
  // A host may answer every request with some page of its own.
  if (!keys.includes(`${HOME}toycc.wasm`)) throw new Error("the host did not send files.txt");

  const cache = await caches.open(CACHE);
  // This stores all of them or none.
  await cache.addAll(keys.map((key) => new Request(key, { cache: "no-cache" })));
  const course = await askHost(COURSE);
  if (course) await cache.put(COURSE, course);
  for (const request of await cache.keys()) {
    const isObsolete = request.url !== COURSE && !keys.includes(request.url);
    if (isObsolete) await cache.delete(request);
  }
}

/**
 * @param {FetchEvent} event
 * @param {string} key
 * @param {Response} kept
 */
async function openPage(event, key, kept) {
  /** @type {Promise<null>} */
  const timeIsUp = new Promise((resolve) => setTimeout(resolve, PATIENCE, null));
  const fresh = await Promise.race([askHost(key), timeIsUp]);
  if (!fresh) offlinePages.add(event.resultingClientId);
  else if (key === HOME) event.waitUntil(renewCopy().catch((error) => console.warn(`The offline copy stays as it was: ${error}`)));
  return fresh ?? kept;
}

/** @param {FetchEvent} event */
async function answer(event) {
  const key = keyOf(event.request.url);
  const kept = await caches.match(key, { cacheName: CACHE, ignoreVary: true });
  // A teacher may keep other files in the same folder, and those are none of our business.
  if (!kept) return fetch(event.request);
  if (offlinePages.has(event.clientId) && event.request.mode !== "navigate") return kept;

  const response = event.request.mode === "navigate" ? await openPage(event, key, kept) : ((await askHost(key)) ?? kept);
  // A browser refuses to show a page that a service worker got by way of a redirection.
  return response.redirected ? new Response(response.body, response) : response;
}

worker.addEventListener("install", (event) => event.waitUntil(renewCopy().then(() => worker.skipWaiting())));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && url.startsWith(HOME)) event.respondWith(answer(event));
});
