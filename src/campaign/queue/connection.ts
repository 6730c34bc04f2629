import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../text/errors.js";

export interface Connected {
  readonly bullmq: typeof BullMq;
  readonly connection: Redis;
}

/** Loads the optional dependencies and connects. It gives up at once at the start, and reconnects later on. */
export async function connect(url: string): Promise<Connected> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !["redis:", "rediss:"].includes(parsed.protocol)) {
    throw new InputError("--queue takes a URL such as redis://localhost:6379");
  }
  const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch(() => {
    throw new InputError(
      "--queue needs the optional packages bullmq and ioredis: npm install bullmq ioredis",
    );
  });
  let wasConnected = false;
  let cause = "no answer";
  const retryStrategy = (): number | null => (wasConnected ? 1000 : null);
  const connection = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy });
  connection.on("error", (error: NodeJS.ErrnoException) => (cause = error.message || (error.code ?? cause)));
  // Something other than Redis may accept the connection and never answer.
  const patience = setTimeout(() => connection.disconnect(), 10_000);
  try {
    await connection.connect();
    await connection.ping();
  } catch {
    connection.disconnect();
    // The URL may hold a password, so only its host is named.
    throw new InputError(`cannot reach Redis at ${parsed.host}: ${cause}`);
  } finally {
    clearTimeout(patience);
  }
  wasConnected = true;
  return { bullmq, connection };
}
