// The static site's service worker. It keeps a copy of the site, for when there is no network.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const CACHE = `toycc ${worker.registration.scope}`;

/**
 * The host is asked first, so that a new toycc or a changed course file shows at the next visit.
 * @param {string} url
 */
async function freshOrKept(url) {
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(url, { cache: "no-cache" });
    // A browser refuses to show a page that a service worker got by way of a redirection.
    if (response.redirected) return new Response(response.body, response);
    const kept = response.ok ? cache.put(url, response.clone()) : cache.delete(url);
    kept.catch((error) => console.warn(`${url} is not kept for offline use: ${error}`));
    return response;
  } catch {
    return (await cache.match(url, { ignoreSearch: true, ignoreVary: true })) ?? Response.error();
  }
}

async function keepEverything() {
  const cache = await caches.open(CACHE);
  const paths = (await (await fetch("files.txt")).text()).trim().split("\n");
  await cache.addAll(["./", ...paths]);
  const course = await fetch("playground.toml");
  if (course.ok) await cache.put("playground.toml", course);
  await worker.skipWaiting();
}

worker.addEventListener("install", (event) => event.waitUntil(keepEverything()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { method, url, mode } = event.request;
  // A teacher may keep other pages in the same folder, and those are none of our business.
  const isOtherPage = mode === "navigate" && !["", "index.html"].includes(url.slice(worker.registration.scope.length).split(/[?#]/)[0] ?? "");
  if (method === "GET" && url.startsWith(worker.registration.scope) && !isOtherPage) event.respondWith(freshOrKept(url));
});
