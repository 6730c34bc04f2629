// Random cat models over every predefined name, for scripts/beside-herd.js.
import { pickerOf, words } from "./random.js";

const SIDES = words("r w rw");

const COMMON_SETS = words(
  "_ M R W IW FW F B BCC BR PoD PRED Exp NExp EXEC SPEC SPURIOUS Rreg Wreg LKW emptyset",
);
const ASSEMBLY_SETS = words("X AMO T TLBI FAULT FAULT-RD FAULT-WR EXC-ENTRY EXC-RET no-loc");
const X86_SETS = [...ASSEMBLY_SETS, ...words("MFENCE LFENCE SFENCE")];

/** herd 7.57's own sets. It stops with an internal error at C's `AMO`. */
export const SETS = {
  RISCV: [
    ...ASSEMBLY_SETS,
    ...words("Acq Rel AcqRel Sc Fence.tso Fence.i"),
    ...SIDES.flatMap((before) => SIDES.map((after) => `Fence.${before}.${after}`)),
  ],
  X86: X86_SETS,
  X86_64: [...X86_SETS, "NT"],
  C: words("RLX CON ACQ REL ACQ_REL SC A NA RMW LK LKR LS LF UL RL RU annot"),
};

/** For `try`, so that a name is also tested where herd lacks it. */
const ANY_SETS = [...new Set([...Object.values(SETS).flat(), "Commit", "Reconcile", "Locked"])];

const RELATIONS = words(
  "po po-loc loc int ext id rf rfi rfe co coi coe co0 pco fr fri fre invrf cobase addr data ctrl rmw amo lxsx si sm inv-field",
);

/** How a model keeps clear of the differences that docs/models.md lists. `atomics` says that the tests have some. */
function knownDifferences(dialect, atomics) {
  // herd cannot solve for a value that depends on itself.
  const known = {
    files: words("cos.cat cos.cat cos-ok-opt.cat cos-opt.cat cosllh.cat"),
    lines: ["acyclic addr | data | rf"],
  };
  // herd counts the data of an X86 store and of an atomic as addr. No RISC-V atomic here has a dependency.
  if (dialect === "X86" || (dialect === "X86_64" && atomics))
    known.lines.push("let addr = addr | data let data = addr");
  if (dialect.startsWith("X86") && atomics) {
    // herd has no po inside a locked instruction.
    known.files = known.files.slice(0, 3);
    known.lines.push(
      "let po = po \\ rmw let po-loc = po & loc let ctrlcfence(r, S) = r; [S]; po",
      "let fencerel(S) = po; [S]; po",
    );
  }
  return known;
}

/** A flag for each name by itself, then random flags and axioms. A flag shows a difference even where no final state does. */
export function randomModel(dialect, random, { atomics }) {
  const known = knownDifferences(dialect, atomics);
  const pick = pickerOf(random);
  const sets = [...COMMON_SETS, ...SETS[dialect]];
  const anySets = ANY_SETS.filter((name) => dialect !== "C" || name !== "AMO");
  const order = random(4) === 0;
  const oneOf = (...makers) => pick(makers)();

  const set = (depth) =>
    depth === 0
      ? pick(random(2) ? words("M R W F IW") : sets)
      : oneOf(
          () => set(0),
          () => set(0),
          () => `(${set(depth - 1)} ${pick(words("| & \\"))} ${set(depth - 1)})`,
          () => `(~${set(depth - 1)})`,
          () => `${pick(words("domain range udr"))}(${relation(depth - 1)})`,
          () => `(try ${pick(anySets)} with ${set(0)})`,
          () => `imply(${set(0)}, ${set(0)})`,
        );
  const relation = (depth) => {
    if (depth === 0) return pick(random(2) ? [...words("po rf co fr"), ...(order ? ["S"] : [])] : RELATIONS);
    const inner = () => relation(depth - 1);
    return oneOf(
      () => relation(0),
      () => `(${inner()} | ${inner()})`,
      () => `(${inner()} ${pick(words("| ; ; & \\"))} ${inner()})`,
      () => `(${inner()}${pick(words("+ * ? ^-1"))})`,
      () => `([${set(depth - 1)}]; ${inner()})`,
      () => `(${inner()}; [${set(depth - 1)}])`,
      () => `(${inner()} & (${set(depth - 1)} * ${set(depth - 1)}))`,
      () =>
        oneOf(
          () => `fencerel(${set(depth - 1)})`,
          () => `ctrlcfence(${inner()}, ${set(0)})`,
          () => `singlestep(${inner()})`,
          () => `(${inner()} & ~${inner()})`,
          () => `(let rec r = ${inner()} | r; ${inner()} in r)`,
          () => `(try ${pick([inner, () => set(0), () => "{}"])()} | ${relation(0)} with ${inner()})`,
          () => `(let unused = ${pick(anySets)} | nothing in ${inner()})`,
          () => `(if ${inner()} ${pick(words("= subset"))} ${relation(0)} then ${inner()} else ${inner()})`,
          () => `(if ${pick(['"cos-opt"', 'not "cos-opt"'])} then ${inner()} else ${inner()})`,
          () => `(match ${relation(0)} with || {} -> ${inner()} || pair ++ rest -> ${inner()} end)`,
          () => `unite {${relation(0)}, ${relation(0)}, ${relation(0)}}`,
        ),
    );
  };
  const check = () =>
    oneOf(
      () => `acyclic ${relation(3)} | rf | co | fr`,
      () => `acyclic ${relation(3)}`,
      () => `irreflexive ${relation(3)}`,
      () => `empty ${relation(3)}`,
      () => `empty ${set(2)}`,
    );

  const lines = [
    '"random"',
    `include "${pick(known.files)}"`,
    "let rec unite all = match all with || {} -> 0 || first ++ rest -> first | unite rest end",
    ...known.lines,
    ...(order
      ? [`with S from linearisations(${pick(words("W\\IW R F R|F"))}, ${pick(words("0 po po|rf co|fr|rf"))})`]
      : []),
    ...Array.from(
      { length: random(3) },
      () => `acyclic ${relation(2)} & ${pick(words("po ext"))} | rfe | co | fr`,
    ),
    ...(random(3) === 0 ? [check()] : []),
    ...[...sets, ...RELATIONS].map((name) => `flag ~empty ${name} as has-${name === "_" ? "events" : name}`),
    ...anySets.map((name) => `flag empty try (${name} \\ ${name}) with M as defines-${name}`),
    ...Array.from({ length: 24 }, (_, index) => `flag ${pick(["", "~", "~"])}${check()} as random-${index}`),
  ];
  return `${lines.join("\n")}\n`;
}
