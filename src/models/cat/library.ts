/** The names that every model starts with: herd's predefined ones, and its standard library. */
export const PRELUDE = String.raw`
let M = R | W
let RMW = R & W
let emptyset = {}
let id = [_]
let po-loc = po & loc
let rfi = rf & int and rfe = rf & ext
let coi = co & int and coe = co & ext
let fri = fr & int and fre = fr & ext
let invrf = rf^-1
let co0 = co & (IW * _ | _ * FW)

(* No access is implicit or split into parts. *)
let Exp = M and NExp = {} and Sc = {} and NT = {} and LKW = {}
let si = [M] and sm = [M]
let amo = rmw & (Locked * Locked) and lxsx = rmw \ (Locked * Locked)

(* A Reconcile straight after a Commit orders earlier stores before later loads. *)
let Fence.w.r = Fence.w.r | range([Commit]; (po \ (po; [M]; po)); [Reconcile])
let MFENCE = Fence.rw.rw and LFENCE = Fence.r.r and SFENCE = Fence.w.w

let toid(S) = [S]
let fencerel(S) = po; [S]; po
let ctrlcfence(r, S) = r; [S]; po
let udr(r) = domain(r) | range(r)
let imply(a, b) = ~a | b
let nodetour(direct, first, second) = direct \ (first; second)
let singlestep(r) = r \ (r; r)
`;

/** herd has these, so a `try` must not pass over them as if it had not. */
export const UNSUPPORTED_NAMES: ReadonlySet<string> = new Set(
  [
    "B BCC BR PoD PRED DATA NDATA Rreg Wreg SPEC EXEC iico_data iico_ctrl iico_order rf-reg same-instance same-instr",
    "same-static control depend tst success pco partition classes classes-loc linearisations tag2events tag2instrs",
    "aligned partial_po same-low-order-bits equiv-spec inv-field SPURIOUS",
    "tag2scope fromto map cross generate_cos generate_orders delift different-values same-value loc2events",
  ].flatMap((names) => names.split(" ")),
);

/** What stands in for one of herd's files. */
export interface BuiltInFile {
  readonly text: string;
  /** The predefined names that herd's file reads, and those that it defines anew. */
  readonly reads: readonly string[];
  readonly defines: readonly string[];
}

/** A file that generates co. `observed` are the orders that it reads off the accesses and imposes on co. */
function coherenceFile(observed?: string): BuiltInFile {
  return {
    text: observed ? `acyclic co | ${observed} as ConsCo` : "",
    reads: ["rf", "co0", "W", "int", "id", ...(observed ? ["R", "po-loc"] : [])],
    defines: ["co", "coi", "coe", "fr", "fri", "fre", "invrf"],
  };
}

const BY_ATOMICS = "rf; [W]";
const BY_STORES = "[W]; po-loc; [W] | rf; po-loc; [W]";
const BY_LOADS = "[W]; po-loc; invrf";

/** The solver chooses co, so these stand in for herd's files even where those are at hand. */
export const BUILT_IN_FILES: ReadonlyMap<string, BuiltInFile> = new Map([
  ...["stdlib.cat", "cross.cat", "ncross.cat"].map(
    (file) => [file, { text: "", reads: [], defines: [] }] as const,
  ),
  ...["cos.cat", "cos-no-opt.cat", "ncos.cat"].map((file) => [file, coherenceFile()] as const),
  ["cos-opt.cat", coherenceFile(`${BY_ATOMICS} | ${BY_STORES} | (${BY_LOADS} | rf; po-loc; invrf) \\ id`)],
  ["cos-ok-opt.cat", coherenceFile(BY_ATOMICS)],
  ["cosllh.cat", coherenceFile(`${BY_ATOMICS} | (${BY_STORES} | ${BY_LOADS}) \\ id`)],
]);
