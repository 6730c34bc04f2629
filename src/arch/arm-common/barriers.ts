import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd } from "../../litmus/table.js";
import type { Fence, FenceOperation } from "../../program/instruction.js";
import type { FenceMenu, WrittenFence } from "../architecture.js";

/** What each option means to a model of another architecture. Threads share no `NSH` domain. */
const OPTIONS: Readonly<Record<string, Fence>> = {
  SY: "rw,rw", ST: "w,w", LD: "r,rw",
  ISH: "rw,rw", ISHST: "w,w", ISHLD: "r,rw",
  OSH: "rw,rw", OSHST: "w,w", OSHLD: "r,rw",
  NSH: "none", NSHST: "none", NSHLD: "none",
}; // prettier-ignore

/** A dialect's barriers by their text, such as `DMB ISH`. */
export type Barriers = ReadonlyMap<string, FenceOperation>;

/** `tagOf` gives herd's name for the set that a barrier is in. */
export function barriersTagged(tagOf: (mnemonic: string, option: string) => string): Barriers {
  const data = ["DMB", "DSB"].flatMap((mnemonic) =>
    Object.entries(OPTIONS).map(([option, fence]): [string, FenceOperation] => [
      `${mnemonic} ${option}`,
      { kind: "fence", fence, tags: [tagOf(mnemonic, option)] },
    ]),
  );
  return new Map([...data, ["ISB SY", { kind: "fence", fence: "r,rw", tags: ["ISB"] }]]);
}

/** Reads the option, which is `SY` if there is none. */
export function readBarrier(scanner: Scanner, mnemonic: string, barriers: Barriers): FenceOperation {
  if (atCellEnd(scanner)) return barriers.get(`${mnemonic} SY`)!;
  const barrier = barriers.get(`${mnemonic} ${scanner.word.toUpperCase()}`);
  if (!barrier)
    throw scanner.expected(
      mnemonic === "ISB" ? '"SY"' : 'an option such as "SY", "ISH" or "ST"',
      Object.keys(OPTIONS),
    );
  scanner.advance();
  return barrier;
}

/** Of the barriers that these texts name, the last is the full one. */
export function menuOf(barriers: Barriers, cheapestFirst: readonly string[]): FenceMenu {
  const written = (text: string): WrittenFence => ({
    ...(barriers.get(text) ?? barriers.get(`${text} SY`)!),
    text,
  });
  const chosen = cheapestFirst.map(written);
  const others = [...barriers.keys()]
    .map(written)
    .filter(({ tags }) => !chosen.some((fence) => fence.tags === tags));
  return { full: chosen.at(-1)!, weaker: chosen.slice(0, -1), others };
}
