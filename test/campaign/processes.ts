import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Redis } from "ioredis";
import { onTestFinished, vi } from "vitest";
import { ROOT, scratch, start, startWmm } from "../support/cli.js";

export const until = (holds) => vi.waitUntil(holds, { timeout: 200_000, interval: 20 });
export const says = ({ output }, text) => until(() => output.stderr.includes(text));
export const progressIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).next : 0);

/** Another installation of the command, whose shipped files can be edited. */
export function installation() {
  const path = scratch();
  for (const part of ["dist/bin", "encodings", "package.json"])
    cpSync(join(ROOT, part), path(part), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), path("node_modules"), "junction");
  const edit = (file, from, to) => {
    const text = readFileSync(path(file), "utf8");
    if (text === text.replace(from, to)) throw new Error(`${file} has no ${from}`);
    writeFileSync(path(file), text.replace(from, to));
  };
  return { path, edit, start: (args) => start(process.execPath, [path("dist/bin/wmm.js"), ...args]) };
}

/** Lets loads of one address pass each other. */
export const WEAKER_WMM = ["encodings/wmm.json", /"Ld": +"same-address"/, '"Ld": false'];

export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** A server for this test alone. `admin` is its default user. */
export async function startRedis() {
  const port = await freePort();
  const flags = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", scratch()()];
  const launch = async () => {
    const server = start("redis-server", flags);
    await until(() => server.output.stdout.includes("Ready to accept"));
    return server;
  };
  const server = await launch();
  const admin = new Redis({ host: "127.0.0.1", port, maxRetriesPerRequest: null }).on("error", () => {});
  onTestFinished(() => admin.disconnect());
  const url = `redis://127.0.0.1:${port}`;
  const startWorker = (launcher = startWmm) => launcher(["worker", "--queue", url, "--jobs", "1"]);
  const activeJobs = async () => {
    const [list] = await admin.keys("bull:*:active");
    return list ? admin.llen(list) : 0;
  };
  return { url, port, server, launch, admin, startWorker, activeJobs };
}
