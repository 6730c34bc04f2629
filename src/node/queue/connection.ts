import { setTimeout as sleep } from "node:timers/promises";
import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../text/errors.js";
import { FORMAT_1_QUEUE } from "./protocol.js";
import { redisUrl } from "./url.js";

export interface Controls {
  readonly signal: AbortSignal;
  readonly warn: (message: string) => void;
}

/** Something other than Redis may accept the connection and never answer. */
const PATIENCE_MILLISECONDS = 10_000;
const GOODBYE_MILLISECONDS = 1000;

/** The name of ioredis's error for a command that Redis answers with one. */
const REFUSAL = "ReplyError";

/** By Redis's code for an error. */
const ADVICE: Readonly<Record<string, string>> = {
  NOAUTH: "give the password, as in redis://:PASSWORD@HOST",
  NOPERM: "the user needs scripts, INFO, CLIENT LIST and the keys bull:wmm-campaign*",
  OOM: "free some of its memory, or raise its maxmemory",
};

/** A link to Redis. It gives up at once at the start. Later on it reconnects, and commands wait for that. */
export class Connection {
  /** Why the link is of no more use, such as a password that has changed. */
  private fatal: Error | undefined;
  private refusalsForMemory = Infinity;
  private readonly waiting = new Set<() => void>();
  private readonly wake = (): void => this.waiting.forEach((stopWaiting) => stopWaiting());

  private constructor(
    readonly bullmq: typeof BullMq,
    readonly redis: Redis,
    private readonly url: URL,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener("abort", this.wake);
  }

  /** Loads the optional dependencies and connects. Nothing if the signal comes first. */
  static async open(text: string, { signal, warn }: Controls): Promise<Connection | undefined> {
    const url = redisUrl(text);
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch(() => {
      throw new InputError(
        "--queue needs the optional packages bullmq and ioredis: npm install bullmq ioredis",
      );
    });
    let link: "starting" | "up" | "down" = "starting";
    // ioredis uses TLS only if the text starts with `rediss://` to the letter, as `href` does.
    const redis = new Redis(url.href, {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      disconnectTimeout: 200,
      retryStrategy: (attempts) => (link === "starting" ? null : Math.min(250 * attempts, 3000)),
    });
    // Each queue and each worker listens to it.
    redis.setMaxListeners(0);
    const connection = new Connection(bullmq, redis, url, signal);
    redis.on("error", (error: Error) => {
      // ioredis would go on in database 0 if the one asked for does not exist.
      if (link === "starting" || isRefusal(error)) connection.fail(error);
    });
    redis.on("reconnecting", () => {
      if (link === "up") warn(`lost Redis at ${url.host}; waiting for it to come back`);
      link = "down";
    });
    const patience = setTimeout(() => connection.fail(new Error("no answer")), PATIENCE_MILLISECONDS);
    try {
      // Rights and room are tried before any work, with what every job needs: a script that writes.
      const script = "return redis.call('set', KEYS[1], '', 'px', 1)";
      await connection.unlessStopped(
        redis.connect().then(() => redis.eval(script, 1, `bull:${FORMAT_1_QUEUE}:probe`)),
      );
    } catch (error) {
      await connection.close();
      throw error;
    } finally {
      clearTimeout(patience);
    }
    if (signal.aborted) return void (await connection.close());
    link = "up";
    redis.on("ready", () => (link = "up"));
    return connection;
  }

  /**
   * The result of work on Redis, or nothing once the signal comes: while Redis is away a command never settles,
   * and Ctrl-C must still work. A failure is an `InputError`.
   */
  async unlessStopped<T>(work: Promise<T>): Promise<T | undefined> {
    let stopWaiting = (): void => {};
    try {
      const result = await new Promise<T | undefined>((resolve, reject) => {
        this.waiting.add((stopWaiting = () => resolve(undefined)));
        work.then(resolve, reject);
        if (this.signal.aborted || this.fatal) stopWaiting();
      });
      if (this.fatal) throw this.fatal;
      return result;
    } catch (error) {
      throw new InputError(this.describe(this.fatal ?? (error as Error)));
    } finally {
      this.waiting.delete(stopWaiting);
    }
  }

  /** Its failures reach whoever gave it the command. */
  queue(name: string): BullMq.Queue {
    return new this.bullmq.Queue(name, { connection: this.redis, skipMetasUpdate: true }).on(
      "error",
      () => {},
    );
  }

  /**
   * Throws if Redis has refused anyone for lack of memory since the last call. A server that is nearly full
   * refuses the workers' large commands, and would let the coordinator wait for ever with its small ones.
   */
  async requireRoom(): Promise<void> {
    const before = this.refusalsForMemory;
    const [, count = 0] = /^errorstat_OOM:count=(\d+)/m.exec(await this.redis.info("errorstats")) ?? [];
    this.refusalsForMemory = Number(count);
    if (this.refusalsForMemory > before)
      throw Object.assign(new Error("OOM for other clients, such as the workers"), { name: REFUSAL });
  }

  /** Ends every wait with this error. */
  fail(error: Error): void {
    this.fatal ??= error;
    this.wake();
  }

  /** Names only the host, since the URL may hold a password. */
  describe(error: NodeJS.ErrnoException): string {
    const { host, password, protocol } = this.url;
    // Redis repeats the arguments of a command that it does not know, and those of AUTH are secret.
    const cause = (error.message || (error.code ?? "no answer"))
      .replace(/,? (with args beginning with|script:).*/s, "")
      .replace(/\.?\s*$/, "");
    if (!isRefusal(error))
      return `cannot reach Redis at ${host}${protocol === "rediss:" ? " by TLS" : ""}: ${cause}`;
    const code = cause.split(" ")[0]!;
    const advice =
      code === "WRONGPASS" && password.includes("%") ? "a % in a password is written %25" : ADVICE[code];
    return `Redis at ${host} refused: ${cause}${advice ? ` (${advice})` : ""}`;
  }

  /** Gives the last commands a moment, which is not enough if Redis is away. */
  async close(...goodbyes: Promise<unknown>[]): Promise<void> {
    this.signal.removeEventListener("abort", this.wake);
    await Promise.race([
      Promise.allSettled(goodbyes),
      sleep(GOODBYE_MILLISECONDS, undefined, { ref: false }),
    ]);
    this.redis.disconnect();
  }
}

/** Redis was reached, and said no. */
export function isRefusal(error: Error): boolean {
  return error.name === REFUSAL;
}
