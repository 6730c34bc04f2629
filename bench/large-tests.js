// The large tests of the benchmark, in RISC-V, which herd7 also reads. Their verdicts are under WMM.

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const store = (value, register) => [`li x29,${value}`, `sw x29,0(${register})`];

/** Store buffering around so many threads. */
function ring(size, isForbidden) {
  return {
    threads: upTo(size).map((thread) => ({
      cells: [`v${thread}`, `v${(thread + 1) % size}`],
      code: [...store(1, "x30"), ...(isForbidden ? ["fence rw,w", "fence r,rw"] : []), "lw x1,0(x31)"],
    })),
    outcome: upTo(size).map((thread) => `${thread}:x1=0`),
  };
}

/** Message passing from so many writers of the same two cells. */
function contend(size, isForbidden) {
  const writer = (thread) => ({
    cells: ["data", "flag"],
    code: [...store(thread + 1, "x30"), "fence rw,w", ...store(thread + 1, "x31"), "lw x1,0(x31)"],
  });
  const reader = {
    cells: ["flag", "data"],
    code: ["lw x1,0(x30)", ...(isForbidden ? ["fence r,rw"] : []), "lw x2,0(x31)"],
  };
  return { threads: [...upTo(size).map(writer), reader], outcome: [`${size}:x1=${size}`, `${size}:x2=0`] };
}

/** So many stores to one cell, which two threads each load as often. */
function history(size, isForbidden) {
  const register = (index) => `x${index === 0 ? 1 : 2 + (index % 26)}`;
  const reader = { cells: ["x"], code: upTo(size).map((index) => `lw ${register(index)},0(x30)`) };
  const writer = { cells: ["x"], code: upTo(size).flatMap((index) => store(index + 1, "x30")) };
  const lastTwo = isForbidden ? [size, size - 1] : [size - 1, size];
  return {
    threads: [writer, reader, reader],
    outcome: [...lastTwo.map((value, index) => `1:${register(size - 2 + index)}=${value}`), "2:x1=1"],
  };
}

const FAMILIES = { ring, contend, history };

export function largeTest(family, size, verdict) {
  const { threads, outcome } = FAMILIES[family](size, verdict === "forbidden");
  const pointers = threads.flatMap(({ cells }, thread) =>
    cells.map((cell, index) => `${thread}:x${30 + index}=${cell};`),
  );
  const height = Math.max(...threads.map(({ code }) => code.length));
  const rows = [
    threads.map((_, thread) => `P${thread}`),
    ...upTo(height).map((row) => threads.map(({ code }) => code[row] ?? "")),
  ];
  return [
    `RISCV ${family}${size}-${verdict}`,
    `{ ${pointers.join(" ")} }`,
    ...rows.map((cells) => ` ${cells.join(" | ")} ;`),
    `exists (${outcome.join(" /\\ ")})`,
    "",
  ].join("\n");
}
