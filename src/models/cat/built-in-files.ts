/** What stands in for one of herd's files. */
export interface BuiltInFile {
  readonly text: string;
  /** For a file that enumerates co: the predefined names that herd's file reads. */
  readonly reads?: readonly string[];
  /** `digestOf` herd's own file, in each version that this text can stand for. */
  readonly digests: string;
}

const READS = ["rf", "co0", "W", "int", "id", "generate_orders", "generate_cos"];

function plainCoherence(digests: string): BuiltInFile {
  return { text: "let cobase = co0", reads: READS, digests };
}

/** It imposes on co the orders that it reads off the atomics, and off the other accesses by `obsco`. */
function observedCoherence(digests: string, obsco?: string, more: string = ""): BuiltInFile {
  const observed = obsco ? "rmwco | obsco" : "rmwco";
  const definitions = `let rmwco = rf; [W] ${obsco ? `let obsco = ${obsco}` : ""} let cobase = co0 | ${observed}`;
  return {
    text: `${definitions} ${more} acyclic co | ${observed} as ConsCo`,
    reads: [...READS, "R", "po-loc"],
    digests,
  };
}

const BY_STORES = "[W]; po-loc; [W] | rf; po-loc; [W]";
const BY_LOADS = "[W]; po-loc; invrf";

const STANDARD_LIBRARIES = `
  ad26104f30 a0641a91cf 8a72160cf9 e744d95053 e8e9cc4784 97baf57cae 8228b00342 da63d649d0 68cf7431d6
  fa32ae35e2 115e621640 d079f53c5c 1ac705526d 23380aa1f3 2bbf730ebe 2a23f1686b 8e38774503`;

/** They are used where no file has the name, and where the file is herd's own: the solver chooses co. */
export const BUILT_IN_FILES: ReadonlyMap<string, BuiltInFile> = new Map([
  ["stdlib.cat", { text: "", digests: STANDARD_LIBRARIES }],
  ["cross.cat", { text: "", digests: "786493f6d4" }],
  ["ncross.cat", { text: "", digests: "386335c69a" }],
  [
    "cos.cat",
    {
      text: 'if "cos-opt" include "cos-ok-opt.cat" else include "cos-no-opt.cat" end',
      digests: "9c1971ecd2 3228b38176",
    },
  ],
  ["cos-no-opt.cat", plainCoherence("8107193793")],
  ["ncos.cat", plainCoherence("8b6e3306c5")],
  ["cos-opt.cat", observedCoherence("c817808785", `${BY_STORES} | (${BY_LOADS} | rf; po-loc; invrf) \\ id`)],
  ["cos-ok-opt.cat", observedCoherence("a7c60cfe7d")],
  ["cosllh.cat", observedCoherence("30e8938326", `(${BY_STORES} | ${BY_LOADS}) \\ id`, "let RMW = R & W")],
]);
