import fc from "fast-check";

// Random litmus files. No run of one has an undefined result or a mixed-size access.

export interface ProgramShape {
  /** From 2 up to this. */
  readonly maxThreads?: number;
  /** For each thread. An operation is one to three accesses, with perhaps a fence or a jump. */
  readonly maxOperations?: number;
}

/** The dice for one operation. Each dialect reads them in its own way, and small numbers are the plain forms. */
interface Dice {
  readonly kind: number;
  readonly location: number;
  readonly address: number;
  readonly value: number;
  readonly fence: number;
  readonly variant: number;
  readonly isObserved: boolean;
}

/** What an operation is written with. */
interface Slot extends Dice {
  /** The register for its result. */
  readonly result: string;
  /** The latest earlier result in the thread. */
  readonly earlier: string;
  /** A value that no other operation stores. */
  readonly fresh: number;
  readonly label: string;
  readonly locationName: string;
  readonly otherLocation: string;
}

interface Writer {
  readonly dialect: string;
  readonly zero: string;
  register(index: number): string;
  initialState(threads: number): string;
  /** Only an operation that mentions `slot.result` sets it. */
  operation(slot: Slot): string[];
}

const LOCATIONS = ["a", "b", "c"];

const die = fc.integer({ min: 0, max: 119 });
const dice: fc.Arbitrary<Dice> = fc.record({
  kind: die,
  location: fc.nat(9),
  address: die,
  value: die,
  fence: die,
  variant: die,
  isObserved: fc.nat(7).map((roll) => roll < 7),
});

function pick<T>(roll: number, options: readonly T[]): T {
  return options[roll % options.length]!;
}

function times<T>(count: number, option: T): T[] {
  return new Array<T>(count).fill(option);
}

const WMM: Writer = {
  dialect: "WMM",
  zero: "r0",
  register: (index) => `r${index + 1}`,
  initialState: () => "a=0; b=0; c=0; p=a;",
  operation(slot) {
    const { result, earlier, fresh, label, locationName: name, otherLocation: other } = slot;
    const [setUp, address] = pick<[string[], string]>(slot.address, [
      ...times<[string[], string]>(16, [[], name]),
      [[], `(${name} + ${earlier} - ${earlier})`],
      [[], `(${name} + (${earlier} & 1))`],
      [["r90 = Ld p"], "r90"],
      [[`r90 = ${name}`, `if (${earlier} == 0) goto A${label}`, `r90 = ${other}`, `A${label}:`], "r90"],
    ]);
    const value = pick(slot.value, [...times(4, `${fresh}`), "1", `(${earlier} + 1)`]);
    const load = `${result} = Ld ${address}`;
    const store = `St ${address} ${value}`;
    const cas = `${result} = Cas ${address} ${pick(slot.variant, ["0", "1", earlier])} ${value}`;
    const body = pick(slot.kind, [
      ...times(8, [store]),
      ...times(8, [load]),
      [`${result} = Swap ${address} ${value}`],
      [`${result} = FetchAdd ${address} 1`],
      [cas],
      [cas],
      [`St p ${name}`],
      [`if (${earlier} == 0) goto ${label}`, pick(slot.variant, [store, load, "Reconcile"]), `${label}:`],
      [`if (${earlier} != 0) exit`, store],
      [
        `${label}:`,
        load,
        ...pick(slot.variant, [[], ["Reconcile"], [store]]),
        `if (${result} == 0) goto ${label}`,
      ],
    ]);
    const usual = body.includes(store) ? "Commit" : "Reconcile";
    const fences = [...times(4, []), [usual], [usual], ["Reconcile"], ["Commit"], ["Fence"], ["FenceLL"]];
    return [...setUp, ...body, ...pick(slot.fence, fences)];
  },
};

const POINTERS: Readonly<Record<string, string>> = { a: "x1", b: "x2", c: "x3" };

const RISCV: Writer = {
  dialect: "RISCV",
  zero: "x0",
  register: (index) => `x${index + 10}`,
  initialState: (threads) =>
    Array.from({ length: threads }, (_, thread) =>
      LOCATIONS.map((name) => `${thread}:${POINTERS[name]}=${name};`).join(" "),
    ).join(" "),
  operation(slot) {
    const { result, earlier, fresh, label } = slot;
    const [pointer, other] = [POINTERS[slot.locationName], POINTERS[slot.otherLocation]];
    const isDependent = slot.address % 6 === 5;
    const at = isDependent ? "0(x4)" : `0(${pointer})`;
    const setUp = [
      ...(isDependent ? [`xor x4,${earlier},${earlier}`, `add x4,x4,${pointer}`] : []),
      pick(slot.value, [...times(4, `li x5,${fresh}`), "li x5,1", `addi x5,${earlier},1`]),
    ];
    const order = pick(slot.variant, ["", "", ".aq", ".rl", ".aqrl"]);
    const load = `lw ${result},${at}`;
    const store = `sw x5,${at}`;
    const reserve = `lr.w${pick(slot.variant, ["", "", ".aq"])} ${result},${at}`;
    const conditional = `sc.w${order} x6,x5,${at}`;
    // Folds the success of the store-conditional into the result.
    const report = ["slli x6,x6,6", `add ${result},${result},x6`];
    const body = pick(slot.kind, [
      ...times(6, [store]),
      ...times(5, [load]),
      [`amoswap.w${order} ${result},x5,${at}`],
      [`amoadd.w${order} ${result},x5,${at}`],
      [reserve, conditional, ...report],
      [reserve, pick(slot.variant, [store, `sw x5,0(${other})`, `lw x7,${at}`]), conditional, ...report],
      [reserve],
      [`sc.w ${result},x5,${at}`],
      [`${label}:`, reserve, conditional, `bne x6,x0,${label}`],
      [`beq ${earlier},x0,${label}`, store, `${label}:`],
      [store, reserve, conditional, ...report],
    ]);
    const fences = ["rw,rw", "r,r", "r,rw", "w,w", "rw,w", "r,w"].map((sets) => [`fence ${sets}`]);
    return [...setUp, ...body, ...pick(slot.fence, [...times(5, []), ...fences, ["fence.tso"]])];
  },
};

function render(writer: Writer, threads: readonly (readonly Dice[])[]): string {
  const observed: string[] = [];
  let fresh = 1;
  const columns = threads.map((operations, thread) => {
    let earlier = writer.zero;
    return operations.flatMap((roll, index) => {
      // Each thread starts where the one before it went on, which makes cycles of communication likely.
      const ring = Math.min(threads.length, LOCATIONS.length);
      const location = (thread + index + Math.max(0, roll.location - 7)) % ring;
      const result = writer.register(index);
      const lines = writer.operation({
        ...roll,
        result,
        earlier,
        fresh: fresh++,
        label: `L${thread}x${index}`,
        locationName: LOCATIONS[location]!,
        otherLocation: LOCATIONS[(location + 1) % ring]!,
      });
      if (lines.some((line) => line.includes(result))) {
        earlier = result;
        if (roll.isObserved) observed.push(`${thread}:${result}`);
      }
      return lines;
    });
  });
  observed.push(...LOCATIONS.filter((_, index) => threads[index]?.[0]?.isObserved ?? true));
  const height = Math.max(...columns.map((lines) => lines.length));
  const rows = Array.from({ length: height }, (_, row) => columns.map((lines) => lines[row] ?? ""));
  return [
    `${writer.dialect} random`,
    `{ ${writer.initialState(threads.length)} }`,
    ...[columns.map((_, thread) => `P${thread}`), ...rows].map((cells) => ` ${cells.join(" | ")} ;`),
    `locations [${observed.map((name) => `${name};`).join(" ")}]`,
    "exists (a=0)",
  ].join("\n");
}

function litmusIn(writer: Writer, { maxThreads = 3, maxOperations = 3 }: ProgramShape): fc.Arbitrary<string> {
  // Nothing is reordered in a thread of one operation, so most are longer.
  const length = (minLength: number): fc.Arbitrary<Dice[]> =>
    fc.array(dice, { minLength, maxLength: maxOperations, size: "max" });
  const thread = fc.oneof(
    { weight: 1, arbitrary: length(1) },
    { weight: 4, arbitrary: length(Math.min(2, maxOperations)) },
  );
  return fc
    .array(thread, { minLength: 2, maxLength: maxThreads, size: "max" })
    .map((threads) => render(writer, threads));
}

/**
 * In the paper's notation: both fences, branches, loops, computed addresses, pointers and compare-and-swap. In RISC-V:
 * directional fences, `.aq` and `.rl`, AMOs, and load-reserved with store-conditional.
 */
export function randomLitmus(shape: ProgramShape = {}): fc.Arbitrary<string> {
  return fc.oneof(litmusIn(WMM, shape), litmusIn(RISCV, shape));
}
