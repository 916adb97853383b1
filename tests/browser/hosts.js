// What the tests and the scripts here run: a browser, `toycc serve`, and a plain file server for the site.
// TOYCC is the command. TOYCC_RELEASE is a folder that `.ci/release` has written.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

/** @import { AddressInfo } from "node:net" */
/** @typedef {{address: string, stop: () => void}} Host */
/** @typedef {(path: string) => string | number | null | undefined} Interference Gives another text for a file, a status in its place, or null never to answer. */

export const toycc = process.env.TOYCC ?? "toycc";
export const release = process.env.TOYCC_RELEASE ?? "";
export const examples = fileURLToPath(new URL("../../examples", import.meta.url));
/** The playground.toml that the docs give as their example. */
export const [, COURSE = ""] = /```toml\n(.*?)```/s.exec(readFileSync(new URL("../../docs/hosting.md", import.meta.url), "utf8")) ?? [];

const SUB_PATH = "/~teacher/cs101/";
/** Like many hosts, it knows no type for WebAssembly or TOML. */
const TYPES = new Map([[".html", "text/html"], [".css", "text/css"], [".js", "text/javascript"]]);

/** In bytes, with each file compressed as a host would send it. */
export function siteSize() {
  const files = readdirSync(join(release, "site"), { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(join(file.parentPath, file.name))).length, 0);
}

/** @param {string} command */
export const pathOf = (command) => execFileSync("which", [command], { encoding: "utf8" }).trim();

export function launch() {
  const executablePath = process.env.CHROMIUM ?? pathOf("chromium");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** @returns {Promise<Host>} */
export async function startServer() {
  const server = spawn(toycc, ["serve", "--port", "0"]);
  const [address = ""] = /http:\S+/.exec(String(await once(server.stdout, "data"))) ?? [];
  return { address, stop: () => server.kill() };
}

/**
 * @param {string} [course] The text of a playground.toml to put beside the site.
 * @returns {Promise<Host & {interfere: Interference}>}
 */
export async function startSite(course) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const path = pathname.slice(SUB_PATH.length).replace(/(^|\/)$/, "$1index.html");
    const instead = site.interfere(path);
    if (instead === null) return;
    const content = instead ?? (path === "playground.toml" ? course : await readFile(join(release, "site", path)).catch(() => undefined));
    if (content === undefined || !pathname.startsWith(SUB_PATH)) response.writeHead(404).end();
    else if (typeof content === "number") response.writeHead(content).end();
    else response.writeHead(200, { "Content-Type": TYPES.get(extname(path)) ?? "application/octet-stream" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  // A test that fails before it can stop its host must still end.
  server.unref();
  const { port } = /** @type {AddressInfo} */ (server.address());
  const site = {
    address: `http://127.0.0.1:${port}${SUB_PATH}`,
    stop: () => server.close().closeAllConnections(),
    /** @type {Interference} */
    interfere: () => undefined,
  };
  return site;
}
