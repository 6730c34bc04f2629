/** The hashes are those that herd7 7.57 gives. */
export const SB_HASH = "1be21f7e9dba92a472a306f5f690a1f6";

export const SB = `RISCV SB
{ 0:x5=1; 0:x6=x; 0:x8=y; 1:x5=1; 1:x6=y; 1:x8=x; }
 P0          | P1          ;
 sw x5,0(x6) | sw x5,0(x6) ;
 lw x7,0(x8) | lw x7,0(x8) ;
exists (0:x7=0 /\\ 1:x7=0)
`;
export const FENCED_SB = SB.replace(" lw x7", " fence rw,rw | fence rw,rw ;\n lw x7");

export const SB_STATES = ["7     *>0:x7=0; 1:x7=0;", "500   :>0:x7=1; 1:x7=0;", "493   :>0:x7=0; 1:x7=1;"];

/** One test's part of a log. */
export function entry(name, states, { hash = "", source = "", condition = "" } = {}) {
  const runs = (mark) =>
    states.filter((state) => state.includes(mark)).reduce((sum, state) => sum + parseInt(state), 0);
  const [positive, negative] = [runs("*>"), runs(":>")];
  return [
    ...(source
      ? ["%%%%%", `% Results for ${name}.litmus %`, "%%%%%", source, "Generated assembler", "\tnop"]
      : []),
    `Test ${name} Allowed`,
    `Histogram (${states.length} states)`,
    ...states,
    `Ok\n\nWitnesses\nPositive: ${positive}, Negative: ${negative}`,
    ...(condition ? [`Condition ${condition} is NOT validated`] : []),
    ...(hash ? [`Hash=${hash}`] : []),
    `Observation ${name} Sometimes ${positive} ${negative}\nTime ${name} 0.10\n\n`,
  ].join("\n");
}
