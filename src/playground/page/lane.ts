import type { Warning } from "../../text/errors.js";
import type { Reply, Request, Setup } from "../worker/messages.js";
import type { InputOf, OnProgress, OutputOf, TaskName } from "../worker/tasks.js";

/** A task that nobody wants any more may run for this long in all, since a new worker is slow at first. */
const MILLISECONDS_OF_GRACE = 600;

/** Why a task has no output, in words for the user. */
export class Failure extends Error {
  constructor(
    readonly problem: Warning,
    readonly isBadInput: boolean = false,
  ) {
    super(problem.message);
  }
}

/** A worker that takes one task at a time. A query cannot be interrupted, so to stop one is to replace the worker. */
export class Lane {
  private worker: Worker | undefined;
  /** While the worker is busy: settles when it is free again. */
  private queue: Promise<void> | undefined;

  constructor(private readonly setup: Promise<Setup>) {}

  /** Starts the worker ahead of its first task. */
  start(): Promise<unknown> {
    return this.inTurn(async () => this.worker ?? this.newWorker());
  }

  /** It fails with the signal's reason as soon as the signal comes. */
  ask<Name extends TaskName>(
    task: Name,
    input: InputOf<Name>,
    signal: AbortSignal,
    onProgress?: OnProgress,
  ): Promise<OutputOf<Name>> {
    const output = this.inTurn(async () => {
      signal.throwIfAborted();
      const worker = this.worker ?? (await this.newWorker());
      signal.throwIfAborted();
      return this.exchange(worker, { task, input }, signal, onProgress) as Promise<OutputOf<Name>>;
    });
    return unlessAborted(output, signal);
  }

  /** A free worker starts at once, so that it works while the page is redrawn. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue ? this.queue.then(work) : work();
    const leave = (): void => {
      if (this.queue === last) this.queue = undefined;
    };
    const last = (this.queue = done.then(leave, leave));
    return done;
  }

  private async newWorker(): Promise<Worker> {
    const setup = await this.setup;
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    await this.exchange(worker, { setup }).catch((error: unknown) => {
      worker.terminate();
      throw error;
    });
    return (this.worker = worker);
  }

  private exchange(
    worker: Worker,
    request: Request,
    signal?: AbortSignal,
    onProgress?: OnProgress,
  ): Promise<unknown> {
    const endOfGrace = performance.now() + MILLISECONDS_OF_GRACE;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let endLater: () => void;
    return new Promise((resolve, reject) => {
      const end = (why: string): void => {
        worker.terminate();
        this.worker = undefined;
        reject(new Failure({ message: `no answer: ${why}` }));
      };
      endLater = () => (timer = setTimeout(() => end("it was stopped"), endOfGrace - performance.now()));
      signal?.addEventListener("abort", endLater);
      worker.onerror = ({ message }) => end(`the worker failed: ${message || "its script did not load"}`);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("progress" in data) onProgress?.(data.progress);
        else if ("failure" in data) reject(new Failure(data.failure, data.isBadInput));
        else resolve(data.output);
      };
      worker.postMessage(request);
    }).finally(() => {
      signal?.removeEventListener("abort", endLater);
      clearTimeout(timer);
    });
  }
}

export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    work.then(resolve, reject);
  });
}
