import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { casesOf } from "../../campaign/programs/cases.js";
import { indexesFrom, type Stretch } from "../../campaign/run/job.js";
import type { Plan } from "../../campaign/state/plan.js";
import { FORMAT_VERSION } from "../../campaign/state/state-file.js";
import { unansweredTally } from "../../campaign/state/tally.js";
import { Connection, type Controls } from "./connection.js";
import { expireKeys, removeQueue, renewLease, takeLease } from "./lease.js";
import { FORMAT_1_QUEUE, RANGE, stretchSchema, type Range } from "./protocol.js";
import { Roster } from "./roster.js";

/** Jobs kept in the queue for each worker, so that none waits while a dead one's job is handed on. */
const JOBS_AHEAD = 32;
const POLL_MILLISECONDS = 50;
const RENEWAL_MILLISECONDS = 1000;

const idOf = ({ start }: Range): string => `from-${start}`;

/** Hands out ranges of a pinned plan's cases, and gives their results in order. */
export async function* runOnQueue(
  url: string,
  plan: Plan,
  start: number,
  end: number,
  controls: Controls & { readonly onConnected?: () => void },
): AsyncGenerator<Stretch> {
  const connection = await Connection.open(url, controls);
  if (!connection) return;
  const coordinator = new Coordinator(connection, plan, { start, end }, controls.warn);
  try {
    controls.onConnected?.();
    while (!controls.signal.aborted && !coordinator.isDone) {
      const stretch = await connection.unlessStopped(coordinator.advance());
      if (stretch) yield stretch;
    }
  } finally {
    await connection.close(coordinator.withdraw());
  }
}

class Coordinator {
  private queue: Queue | undefined;
  /** Those in the queue, in order. */
  private ranges: Range[] = [];
  /** The first case without a result. */
  private next: number;
  private renewedAt = -Infinity;
  private workers = 0;
  private adding: Promise<unknown> | undefined;
  private isWithdrawn = false;
  private readonly roster: Roster;

  constructor(
    private readonly connection: Connection,
    private readonly plan: Plan,
    private readonly whole: Range,
    warn: Controls["warn"],
  ) {
    this.next = whole.start;
    this.roster = new Roster(connection, warn);
  }

  get isDone(): boolean {
    return this.next >= this.whole.end;
  }

  /** Keeps the queue alive and full, and gives the next result if it is there. */
  async advance(): Promise<Stretch | undefined> {
    const queue = (this.queue ??= await this.openQueue());
    if (performance.now() - this.renewedAt > RENEWAL_MILLISECONDS) {
      this.renewedAt = performance.now();
      if (!(await renewLease(this.connection, queue.name, this.ranges.map(idOf)))) return this.abandonQueue();
      await this.connection.requireRoom();
      this.workers = await this.roster.count(queue);
    }
    await this.fill(queue);

    const range = this.ranges[0]!;
    const state = await queue.getJobState(idOf(range));
    // Redis has evicted a key.
    if (state === "unknown") return this.abandonQueue();
    if (state !== "completed" && state !== "failed") return sleep(POLL_MILLISECONDS, undefined);
    const stretch = await this.resultOf(queue, range);
    await queue.remove(idOf(range));
    if (!stretch) return sleep(RENEWAL_MILLISECONDS, await this.submit(queue, [range]));
    this.roster.noteResult();
    this.next = this.ranges.shift()!.end;
    return stretch;
  }

  /** Takes the jobs back. An `advance` that is still under way adds no more. */
  async withdraw(): Promise<void> {
    this.isWithdrawn = true;
    await this.adding?.catch(() => {});
    await this.abandonQueue();
  }

  private async openQueue(): Promise<Queue> {
    const name = `${FORMAT_1_QUEUE}-${randomUUID()}`;
    await takeLease(this.connection, name);
    this.renewedAt = -Infinity;
    return this.connection.queue(name);
  }

  /** The next `advance` starts a new one, from the first case without a result. */
  private async abandonQueue(): Promise<undefined> {
    const { queue, ranges } = this;
    [this.queue, this.ranges] = [undefined, []];
    if (queue) await Promise.all([removeQueue(this.connection, queue.name, ranges.map(idOf)), queue.close()]);
  }

  private async fill(queue: Queue): Promise<void> {
    const { ranges, whole } = this;
    const submitted = ranges.length;
    const ahead = JOBS_AHEAD * Math.max(2, this.workers);
    for (
      let start = ranges.at(-1)?.end ?? this.next;
      start < whole.end && ranges.length < ahead;
      start += RANGE
    )
      ranges.push({ start, end: Math.min(whole.end, start + RANGE) });
    await this.submit(queue, ranges.slice(submitted));
  }

  private async submit(queue: Queue, ranges: readonly Range[]): Promise<undefined> {
    if (this.isWithdrawn || ranges.length === 0) return;
    const { plan } = this;
    this.adding = queue.addBulk(
      ranges.map((range) => ({
        name: "range",
        data: { version: FORMAT_VERSION, plan, ...range },
        opts: { jobId: idOf(range) },
      })),
    );
    await this.adding;
    await expireKeys(this.connection, queue.name, ranges.map(idOf));
  }

  /** Nothing if the range is to be tried again. Only one that has killed worker after worker hits a limit. */
  private async resultOf(queue: Queue, range: Range): Promise<Stretch | undefined> {
    const job = await queue.getJob(idOf(range));
    const { data } = stretchSchema.safeParse(job?.returnvalue);
    const isWithin = (index: number): boolean => range.start <= index && index < range.end;
    if (data && (data.refutedAt ? isWithin(data.refutedAt[0]) : data.end === range.end)) return data;
    const why = job?.failedReason || "the result is not valid";
    if (!why.startsWith("job stalled"))
      return void this.roster.tellOnce(`a job failed, and is handed out again: ${why}`);
    const cases = casesOf(this.plan.programs);
    const programs = [...indexesFrom(range.start, range.end)].reduce(
      (sum, index) => sum + cases.at(index).length,
      0,
    );
    return {
      end: range.end,
      tally: unansweredTally(range.start, `the workers failed on the range from here: ${why}`, programs),
    };
  }
}
