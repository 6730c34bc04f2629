/** What every model starts with, on every architecture: herd's predefined names and its standard library. */
export const PRELUDE = String.raw`
let M = R | W
let emptyset = domain(0)
let id = [_]
let po-loc = po & loc
let rfi = rf & int and rfe = rf & ext
let co0 = co & (IW * _ | _ * FW)
let pco = co0

(* No access is implicit, speculative or split into parts, and no register has events. *)
let Exp = M and EXEC = M and si = [M] and sm = [M] and inv-field = 0
let NExp = emptyset and SPEC = emptyset and SPURIOUS = emptyset and Rreg = emptyset and Wreg = emptyset
let BCC = B and BR = B and PoD = B and PRED = emptyset and LKW = emptyset
let EX = try EX with emptyset
let amo = 0 and lxsx = rmw

let toid(S) = [S]
let fencerel(S) = po; [S]; po
let ctrlcfence(r, S) = r; [S]; po
let udr(r) = domain(r) | range(r)
let imply(a, b) = ~a | b
let nodetour(direct, first, second) = direct \ (first; second)
let singlestep(r) = r \ (r; r)
let rec map f = fun all -> match all with {} -> {} || first ++ rest -> f first ++ map f rest end
procedure subseteq(part, whole) = empty part \ whole end
procedure inclusion(part, whole) = empty part \ whole end
procedure total(r, S) = empty S * S \ (r | r^-1) end
let own-fences = {}
`;

/** herd has these only after a file that enumerates co. A model may leave that out, but `try` does not see them then. */
export const COHERENCE = String.raw`
let coi = co & int and coe = co & ext
let fri = fr & int and fre = fr & ext
let invrf = rf^-1
`;

export const COHERENCE_NAMES: readonly string[] = ["co", "coi", "coe", "fr", "fri", "fre", "invrf"];

/** The same over a second enumeration, which is independent of the first. */
export const OTHER_COHERENCE = String.raw`
with co from generate_orders(W, co0)
let fr = (rf^-1; co) \ id
${COHERENCE}`;

/** herd has these, so a `try` must not pass over them as if it had not. */
export const UNSUPPORTED_NAMES: ReadonlySet<string> = new Set(
  [
    "DATA NDATA iico_data iico_ctrl iico_order rf-reg same-instance same-instr same-static control depend tst success",
    "aligned partial_po same-low-order-bits equiv-spec partition classes classes-loc lift delift deliftinter fromto",
    "tag2events tag2instrs tag2scope tag2level tag2fenced loc2events different-values same-oa oa-changes",
    "at-least-one-writable bisimulation inter_transitive cross co_locs",
  ].flatMap((names) => names.split(" ")),
);
