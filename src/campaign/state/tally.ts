import * as z from "zod/mini";

const count = z.int().check(z.nonnegative());

export const tallySchema = z.object({
  /** All that were tried, whatever came of them. */
  programs: count,
  /** Those outside the premise of a claim, such as C programs with a race. */
  skipped: count,
  /** Those that hit a limit or cost two workers. They never count as agreement. */
  unanswered: count,
  /** The first few of those: where each stands in the campaign, and why. */
  unansweredCases: z.array(z.object({ index: count, why: z.string() })),
  outcomes: count,
  /** Programs with an outcome that SC forbids, and with one that WMM forbids. */
  nonSc: count,
  nonWmm: count,
  /** Outcomes whose witnesses went through both constructions of the proof. */
  constructions: count,
  rules: z.record(z.string(), count),
  /** The hashes of the programs' texts that end in `level` zero bits. */
  sample: z.object({ level: count.check(z.lte(48)), hashes: z.array(count) }),
});

/** What a campaign has seen. Adding tallies gives the same totals in any grouping. */
export type Tally = z.infer<typeof tallySchema>;

const COUNTS = ["programs", "skipped", "unanswered", "outcomes", "nonSc", "nonWmm", "constructions"] as const;
const CASES_KEPT = 10;
/** Up to this many distinct programs are counted exactly. Beyond it a sample keeps memory flat, to within 1%. */
const HASHES_KEPT = 2 ** 17;

export function emptyTally(): Tally {
  return {
    programs: 0,
    skipped: 0,
    unanswered: 0,
    outcomes: 0,
    nonSc: 0,
    nonWmm: 0,
    constructions: 0,
    unansweredCases: [],
    rules: {},
    sample: { level: 0, hashes: [] },
  };
}

export function unansweredTally(index: number, why: string, programs: number): Tally {
  return { ...emptyTally(), programs, unanswered: programs, unansweredCases: [{ index, why }] };
}

export function addRules(rules: Tally["rules"], more: Readonly<Tally["rules"]>): void {
  for (const [rule, fired] of Object.entries(more)) rules[rule] = (rules[rule] ?? 0) + fired;
}

export function addTally(total: Tally, more: Tally): void {
  for (const name of COUNTS) total[name] += more[name];
  total.unansweredCases.push(
    ...more.unansweredCases.slice(0, Math.max(0, CASES_KEPT - total.unansweredCases.length)),
  );
  addRules(total.rules, more.rules);
  const { sample } = total;
  sample.level = Math.max(sample.level, more.sample.level);
  for (const hash of more.sample.hashes) if (hash % 2 ** sample.level === 0) sample.hashes.push(hash);
  if (sample.hashes.length > 1.5 * HASHES_KEPT) compact(sample);
}

export function distinctPrograms({ sample }: Tally): { count: number; exact: boolean } {
  compact(sample);
  return { count: sample.hashes.length * 2 ** sample.level, exact: sample.level === 0 };
}

function compact(sample: Tally["sample"]): void {
  const sorted = Float64Array.from(sample.hashes).sort();
  const atLevel = (): Float64Array =>
    sorted.filter((hash, index) => hash !== sorted[index - 1] && hash % 2 ** sample.level === 0);
  while (atLevel().length > HASHES_KEPT) sample.level++;
  sample.hashes = [...atLevel()];
}
