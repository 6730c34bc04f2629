// Small random tests in each of herd's dialects, for scripts/beside-herd.js.
import { assemblyTest, pickerOf, words } from "./random.js";

const LOCATIONS = ["x", "y"];

/** Each gives the cells of one step. `fresh` names a register that the condition observes, and `last` the latest such. */
const STEPS = {
  RISCV: ({ pick, location, value, fresh, last, label }) => {
    const address = `(${location === "x" ? "s1" : "s2"})`;
    const source = value === 1 ? "t1" : "t2";
    const annotation = () => pick(["", "", ".aq", ".rl", ".aq.rl"]);
    const side = () => pick(words("r w rw"));
    return [
      () => [`lw${pick(["", "", ".aq"])} ${fresh()},0${address}`],
      () => [`sw${pick(["", "", ".rl"])} ${source},0${address}`],
      () => [pick([`fence ${side()},${side()}`, `fence ${side()},${side()}`, "fence.tso", "fence.i"])],
      () => [`amo${pick(words("swap or"))}.w${annotation()} ${fresh()},${source},${address}`],
      () => [
        `lr.w${pick(["", ".aq", ".aq.rl"])} ${fresh()},0${address}`,
        `sc.w${pick(["", ".rl", ".aq.rl"])} ${fresh()},${source},0${address}`,
      ],
      () => [`xor t3,${last},${last}`, `add t3,t3,${address.slice(1, -1)}`, `lw ${fresh()},0(t3)`],
      () => [`xor t3,${last},${last}`, `add t3,t3,${source}`, `sw t3,0${address}`],
      () => [`bne ${last},x0,${label}`, ...pick([[], [`sw ${source},0${address}`]]), `${label}:`],
    ];
  },
  X86: ({ pick, location, value, fresh, last }) => [
    () => [`MOV ${fresh()},[${location}]`],
    () => [`MOV [${location}],$${value}`],
    () => [pick(words("MFENCE LFENCE SFENCE"))],
    () => [pick([() => `XCHG [${location}],${fresh()}`, () => `LOCK INC [${location}]`])()],
    () => [`MOV [${location}],${last}`],
  ],
  X86_64: ({ pick, location, value, fresh, last }) => [
    () => [`movl (${location}),%${fresh()}`],
    () => [`movl $${value},(${location})`],
    () => [pick(words("mfence lfence sfence"))],
    () => [pick([() => `xchgl %${fresh()},(${location})`, () => `lock incl (${location})`])()],
    () => [`movl %${last},(${location})`],
  ],
  C: ({ pick, location, value, fresh, last }) => {
    const order = (orders) => `memory_order_${pick(words(orders))}`;
    const any = "relaxed acquire release acq_rel seq_cst";
    const store = (stored) =>
      `atomic_store_explicit(${location}, ${stored}, ${order("relaxed release seq_cst")});`;
    return [
      () => [`int ${fresh()} = atomic_load_explicit(${location}, ${order("relaxed acquire seq_cst")});`],
      () => [store(value)],
      () => [`atomic_thread_fence(${order(any)});`],
      () => [
        `int ${fresh()} = atomic_${pick(words("exchange fetch_add"))}_explicit(${location}, ${value}, ${order(any)});`,
      ],
      () => [pick([() => `int ${fresh()} = *${location};`, () => `*${location} = ${value};`])()],
      () => [store(`${last} - ${last} + ${value}`)],
      () => [`if (${last} == 1) { ${store(value)} }`],
    ];
  },
};

const REGISTERS = {
  RISCV: words("a0 a1 a2 a3 a4 a5 a6"),
  X86: words("EAX EBX ECX EDX"),
  X86_64: words("eax ebx ecx edx"),
  C: words("r0 r1 r2 r3"),
};

/** With `atomics` it may have read-modify-writes. It accesses every location, since herd has an initial store for each. */
export function randomTest(dialect, name, random, { atomics }) {
  const pick = pickerOf(random);
  const observed = [];
  const threads = [0, 1].map((thread) => {
    const used = [];
    const fresh = () => (used[used.length] = REGISTERS[dialect][used.length]);
    const cells = Array.from({ length: 2 + random(2) }, (_, index) => {
      const location = index === 0 ? LOCATIONS[thread] : pick(LOCATIONS);
      const context = {
        pick,
        location,
        value: 1 + random(2),
        fresh,
        last: used.at(-1),
        label: `L${thread}${index}`,
      };
      const needsLoad = dialect.startsWith("X86") ? 4 : 5;
      const steps = STEPS[dialect](context)
        .slice(0, index === 0 ? 2 : used.length === 0 ? needsLoad : undefined)
        .filter((_, kind) => atomics || kind !== 3);
      return pick([...steps, ...steps.slice(0, 2)])();
    }).flat();
    observed.push(
      ...used.map((register) => `${thread}:${dialect === "X86_64" ? register.replace("e", "r") : register}`),
    );
    return cells;
  });
  const condition = `exists (${[...observed, pick(LOCATIONS)].map((it) => `${it}=1`).join(" /\\ ")})\n`;
  if (dialect === "C") {
    const functions = threads.map(
      (cells, thread) => `P${thread}(atomic_int* x, atomic_int* y) {\n${cells.join("\n")}\n}\n`,
    );
    return `C ${name}\n{ }\n${functions.join("")}${condition}`;
  }
  const initial =
    dialect === "RISCV" ? [0, 1].map((it) => `${it}:s1=x; ${it}:s2=y; ${it}:t1=1; ${it}:t2=2;`) : [];
  return assemblyTest(dialect, name, initial.join(" "), threads, condition);
}
