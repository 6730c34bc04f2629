const NEVER_HERE = ["T", "TLBI", "FAULT", "FAULT-RD", "FAULT-WR", "EXC-ENTRY", "EXC-RET"];

/** What herd defines for every instruction set. No test here has memory tags, page tables or faults. */
export const ASSEMBLY_DEFINITIONS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(NEVER_HERE.map((name) => [name, "emptyset"])),
  "no-loc": "~M",
};
