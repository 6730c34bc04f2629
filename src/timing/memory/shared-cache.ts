import { LimitError } from "../../text/errors.js";
import { grouped } from "../../text/words.js";
import { Port, Slots, type Clock } from "../clock.js";
import type { Word } from "../code/word.js";
import type { Config } from "../config.js";
import type { Loss } from "../cores.js";
import type { Noise } from "../noise.js";
import { Sets } from "./sets.js";

/** Each byte may start a cell, so the host needs some ten times as much. */
const MOST_BYTES = 2 ** 25;

/** A line as the L3 or memory holds it, with its entry in the directory. */
export class Line {
  readonly holders: Holder[] = [];
  /** The holder that may write it, and so may have newer cells. */
  owner: Holder | undefined = undefined;
  /** The directory serves one request for a line at a time. */
  readonly turn = new Slots(1);

  constructor(
    readonly number: number,
    /** By offset. Copies share the array, so whoever writes takes a new one. */
    public cells: readonly Word[],
  ) {}
}

/** A core's private caches, as the directory sees them. */
export interface Holder {
  /** Gives up the right to write a line, or with a `loss` the line itself. `done` is told whether it wrote back. */
  downgrade(line: Line, loss: Loss | undefined, done: (wasDirty: boolean) => void): void;
  cellsOf(line: Line): readonly Word[];
}

/** The banked L3 with its MESI directory, and memory. It holds every line that a private cache does. */
export class SharedCache {
  /** How often something has happened that could end a spin. */
  changes = 0;
  private readonly lines = new Map<number, Line>();
  private readonly sets: Sets<Line>;
  private readonly banks: readonly { readonly port: Port; readonly requests: Slots }[];
  private readonly memory: Slots;
  private readonly zeros: readonly Word[];

  constructor(
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly noise?: Noise,
  ) {
    const { l3, lineBytes, memory } = config;
    this.sets = new Sets(l3, lineBytes);
    this.banks = Array.from({ length: l3.banks }, () => ({
      port: new Port(clock),
      requests: new Slots(l3.requests),
    }));
    this.memory = new Slots(memory.requests);
    this.zeros = new Array<Word>(lineBytes).fill(0);
  }

  line(number: number): Line {
    let line = this.lines.get(number);
    if (line) return line;
    if (this.lines.size * this.config.lineBytes >= MOST_BYTES)
      throw new LimitError(
        `the program uses more than the limit of ${grouped(MOST_BYTES / 2 ** 20)} MB of memory`,
      );
    this.lines.set(number, (line = new Line(number, this.zeros)));
    return line;
  }

  /** The newest content of a cell, wherever it is. */
  read(address: number): Word {
    const line = this.line(Math.floor(address / this.config.lineBytes));
    return (line.owner?.cellsOf(line) ?? line.cells)[address % this.config.lineBytes]!;
  }

  /** Before the run. */
  initialise(address: number, word: Word): void {
    const line = this.line(Math.floor(address / this.config.lineBytes));
    line.cells = line.cells.with(address % this.config.lineBytes, word);
  }

  /** Before the run, puts a line that nobody holds in the L3, and enters its holders in the directory. */
  preload(line: Line, holders: readonly Holder[]): void {
    this.install(line);
    for (const holder of holders) this.grant(line, holder, holders.length === 1);
  }

  /** `granted` is called when the answer reaches the holder, which is by then in the directory. */
  request(holder: Holder, line: Line, writes: boolean, granted: () => void): void {
    const { port, requests } = this.banks[line.number % this.banks.length]!;
    const answer = (delay: number): void =>
      this.clock.after(delay + this.hop(), () => {
        this.grant(
          line,
          holder,
          line.holders.every((other) => other === holder),
        );
        granted();
        requests.release();
        line.turn.release();
      });
    const serve = (isFromMemory: boolean): void => {
      const rivals = line.holders.filter((other) => other !== holder && (writes || other === line.owner));
      this.downgrade(rivals, line, writes ? "invalidation" : undefined, (wasDirty) =>
        answer(isFromMemory || wasDirty || line.holders.includes(holder) ? 0 : this.config.l3.data),
      );
    };
    const lookUp = (): void =>
      this.sets.use(line.number) ? serve(false) : this.fetch(line, () => serve(true));
    this.clock.after(this.hop(), () =>
      requests.take(() => line.turn.take(() => this.clock.after(port.enter() + this.config.l3.tag, lookUp))),
    );
  }

  private grant(line: Line, holder: Holder, isAlone: boolean): void {
    if (!line.holders.includes(holder)) line.holders.push(holder);
    if (isAlone) line.owner = holder;
  }

  private hop(): number {
    return this.config.l3.distance + (this.noise?.delay() ?? 0);
  }

  private downgrade(
    holders: readonly Holder[],
    line: Line,
    loss: Loss | undefined,
    done: (wasDirty: boolean) => void,
  ): void {
    let [left, wasDirty] = [holders.length, false];
    if (left === 0) return done(false);
    const acknowledge = (wroteBack: boolean): void =>
      this.clock.after(this.hop(), () => {
        wasDirty ||= wroteBack;
        if (--left === 0) done(wasDirty);
      });
    for (const holder of holders)
      this.clock.after(this.hop(), () => holder.downgrade(line, loss, acknowledge));
  }

  private fetch(line: Line, then: () => void): void {
    this.memory.take(() =>
      this.clock.after(this.config.memory.latency, () => {
        this.memory.release();
        this.install(line);
        then();
      }),
    );
  }

  /** The line that makes room is recalled from the private caches in the background. */
  private install(line: Line): void {
    const victim = this.sets.insert(line);
    victim?.turn.take(() => {
      const holders = this.sets.peek(victim.number) ? [] : [...victim.holders];
      this.downgrade(holders, victim, "replacement", () => victim.turn.release());
    });
  }
}
