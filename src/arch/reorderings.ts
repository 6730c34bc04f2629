/** For an access and a later one: tests without fences whose outcomes all show if a model lets the two swap. */
export const REORDERINGS = {
  wr: [test("St a 1 | St b 1; r1 = Ld b | r2 = Ld a", "r1=0, r2=0")],
  rw: [test("r1 = Ld a | r2 = Ld b; St b 1 | St a 1", "r1=1, r2=1")],
  ww: [test("St a 1 | St b 1; St b 2 | St a 2", "a=1, b=1")],
  // The first also shows where stores swap, and the second where they are not atomic.
  rr: [
    test("St a 1 | r1 = Ld b; St b 1 | r2 = Ld a", "r1=1, r2=0"),
    test("St a 1 | St b 1 | r1 = Ld a | r3 = Ld b; | | r2 = Ld b | r4 = Ld a", "r1=1, r2=0, r3=1, r4=0"),
  ],
} as const;

function test(rows: string, outcome: string): string {
  const header = rows
    .split(";")[0]!
    .split("|")
    .map((_, thread) => `P${thread}`);
  return `WMM reordering\n{}\n${header.join(" | ")};\n${rows.replace(";", ";\n")};\nexists (${outcome})`;
}
