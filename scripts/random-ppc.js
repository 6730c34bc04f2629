// Random PPC tests of arithmetic, condition flags and dependencies, in the part of the ISA that herd7 runs as it should.
import { assemblyTest, pickerOf, words } from "./random.js";

const POINTERS = { x: "r20", y: "r21", z: "r22" };

/** herd7 compares and multiplies whole registers where the ISA takes words, so the values stay small. */
function stepsOf(random, registers, nextLabel) {
  const pick = pickerOf(random);
  const any = () => pick(registers);
  const pointer = () => POINTERS[pick(words("x x y y z"))];
  const record = () => pick(["", "."]);
  const branch = (...skipped) => {
    const label = nextLabel();
    return [`b${pick(words("eq ne lt le gt ge nl ng"))} ${label}`, ...skipped, `${label}:`];
  };
  const compare = () =>
    pick([`cmpw ${any()},${any()}`, `cmpwi ${any()},${random(4) - 1}`, `cmpwi cr1,${any()},1`]);
  const zero = (source = any()) => `xor r10,${source},${source}`;
  const load = () => `lwz ${any()},0(${pointer()})`;
  const store = () => `stw ${pick([any(), "r11", "r12"])},0(${pointer()})`;
  const reserved = (at = pointer()) => [
    ...pick([[`lwarx ${any()},r0,${at}`], [zero(), `lwarx ${any()},r10,${at}`]]),
    `stwcx. ${pick([any(), "r11"])},r0,${at}`,
    ...pick([[], branch(), [...branch(), "isync"]]),
  ];
  return {
    local: [
      () => [`${pick(words("add sub subf and or xor"))}${record()} ${any()},${any()},${any()}`],
      () => [`${pick(words("addi subi mulli ori xori andi."))} ${any()},${any()},${random(4)}`],
      () => [`mullw${record()} ${any()},${any()},r12`],
      () => [`divw${record()} ${any()},${any()},r12`],
      () => [pick([`li ${any()},${random(5) - 2}`, `mr ${any()},${any()}`, `addi ${any()},r0,1`])],
      () => [compare(), ...branch(`addi ${any()},${any()},1`)],
      () => branch(`li ${any()},3`),
    ],
    shared: [
      () => [load()],
      () => [load()],
      () => [store()],
      () => [store()],
      () => [pick(words("sync lwsync lwsync eieio isync"))],
      () => [zero(), `lwzx ${any()},r10,${pointer()}`],
      () => [zero(), `stwx r11,r10,${pointer()}`],
      () => [zero(), "addi r10,r10,1", `stw r10,0(${pointer()})`],
      () => [
        zero(),
        `add r13,r10,${pointer()}`,
        pick([`lwzu ${any()},0(r13)`, "stwu r12,0(r13)"]),
        `lwz ${any()},0(r13)`,
      ],
      () => [compare(), ...branch(...pick([[], [store()]])), ...pick([[], ["isync"]])],
      () => reserved(),
    ],
  };
}

/** With one thread, it is mostly arithmetic. */
export function randomPpcTest(name, random, threads) {
  const registers = words(threads === 1 ? "r1 r2 r3" : "r1 r2");
  let labels = 0;
  const { local, shared } = stepsOf(random, registers, () => `L${labels++}`);
  const step = () => {
    const steps = random(threads === 1 ? 2 : 6) === 0 ? local : shared;
    return steps[random(steps.length)]();
  };
  const length = () => (threads === 1 ? 8 : 5 - threads + random(2));
  // herd7 cannot branch on flags that nothing has set.
  const columns = Array.from({ length: threads }, () => [
    "cmpwi r11,1",
    ...Array.from({ length: length() }, step).flat(),
  ]);
  const initial = columns.flatMap((_, thread) =>
    [
      ...Object.entries(POINTERS).map(([location, name]) => `${name}=${location}`),
      "r11=1",
      "r12=2",
      `r1=${random(3)}`,
      "r2=0",
    ].map((entry) => `${thread}:${entry};`),
  );
  const observed = columns.flatMap((_, thread) => registers.map((register) => `${thread}:${register};`));
  return assemblyTest(
    "PPC",
    name,
    initial.join(" "),
    columns,
    `locations [${observed.join(" ")} y;]\nexists (x=1)\n`,
  );
}

const ENDS = { plainLoad: "R \\ X", plainStore: "W \\ X", lwarx: "R & X", stwcx: "W & X", fence: "F" };

/** A model that raises a flag for each kind of dependency between each two kinds of event. */
export const DEPENDENCY_PROBE = [
  '"dependencies"\ninclude "cos.cat"\nacyclic po | rf | co | fr',
  ...words("addr data ctrl").flatMap((dependency) =>
    Object.entries(ENDS).flatMap(([first, from]) =>
      Object.entries(ENDS).flatMap(([second, to]) => [
        `flag ~empty [${from}]; ${dependency}; [${to}] as ${dependency}-${first}-${second}`,
        `flag ~empty [${from}]; (${dependency} \\ (po; [M]; po)); [${to}] as next-${dependency}-${first}-${second}`,
      ]),
    ),
  ),
].join("\n");
