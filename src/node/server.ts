import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "../text/errors.js";
import type { Site } from "./site.js";

const LOOPBACK = "127.0.0.1";
/** Any other name means that a foreign page has pointed its own at loopback. The port may be a forwarded one. */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".wasm": "application/wasm",
};
const TEXT = "text/plain; charset=utf-8";

const HEADERS = {
  "Cache-Control": "no-cache",
  "X-Content-Type-Options": "nosniff",
  // The page works without these two, except in a browser that keeps shared memory for isolated pages.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
};

/** Serves the site until the process ends, and gives its URL. A request is only ever looked up, and never reaches the disk. */
export async function serve(site: Site, port: number): Promise<string> {
  const server = createServer((request, response) => respond(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "it is in use" : code === "EACCES" ? "permission denied" : message;
    throw new InputError(`cannot listen on port ${port}: ${cause}; --port 0 picks a free one`);
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

function respond(site: Site, { method, url = "", headers }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, content: Buffer | string, more: object = {}): void => {
    const length = Buffer.byteLength(content);
    response.writeHead(status, { ...HEADERS, "Content-Type": TEXT, "Content-Length": length, ...more });
    response.end(content);
  };
  if (!OWN_HOST.test(headers.host ?? "")) return send(403, "This server answers only as localhost.\n");
  if (method !== "GET" && method !== "HEAD") return send(405, "Only GET and HEAD.\n", { Allow: "GET, HEAD" });
  const [path] = url.split("?");
  const name = path === "/" ? "index.html" : path!.slice(1);
  const content = site.get(name);
  if (content) send(200, content, { "Content-Type": TYPES[extname(name)] ?? TEXT });
  else send(404, "There is no such file.\n");
}
