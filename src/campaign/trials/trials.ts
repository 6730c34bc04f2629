import isEqual from "fast-deep-equal";
import type { Machine } from "../../machines/common/machine.js";
import { SC, WMM, WMM_S, WMM_S_ANY_TIME } from "../../machines/catalogue.js";
import {
  shippedCMapping,
  type CMapping,
  applyCMapping,
  writeC,
  CONSERVATIVE,
  LOCK_FENCES,
  writeFenced,
  writeLocked,
  type ConservativeFences,
  type LockFences,
  writeWmm,
} from "../../arch/for-campaigns.js";
import { fromPortable, loadModel, targetFor } from "../../arch/models.js";
import type { CatModel } from "../../models/cat/cat-model.js";
import { guaranteesOf } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import { machineNamed } from "../../questions/options.js";
import type { Size } from "../programs/generate.js";
import type { ClaimName, Plan } from "../state/plan.js";
import { simulatedCores } from "./cores.js";
import { droppedRounds } from "./loops.js";
import { machineSide, solverSide, type Side, type Trial } from "./trial.js";

const USUAL: Size = { threads: 4, instructions: 12, addresses: 3 };
/** For machines with far more states than the paper's I²E machines have. */
const SMALL: Size = { threads: 4, instructions: 8, addresses: 3 };

export function trialOf(subject: Plan["subject"]): Trial {
  switch (subject.kind) {
    case "equivalence":
      return equivalence(fromPortable(subject.model), machineNamed(subject.machine));
    case "models":
      return sameOutcomes(modelSide(fromPortable(subject.first)), modelSide(fromPortable(subject.second)));
    case "claim":
      return CLAIMS[subject.claim](subject.model && fromPortable(subject.model), subject.shipped);
  }
}

/** The models of a plan for `loops` that was stored before plans named them. */
const EARLIER_MODELS = "alpha alpha-handbook pso rc rc11 rmo rvwmo rvwmo-zalasr sc tso wmm wmm-s".split(" ");

const CLAIMS: Readonly<Record<ClaimName, (model?: Model, shipped?: readonly string[]) => Trial>> = {
  "conservative-fences": () => conservativeFences(CONSERVATIVE),
  locks: () => locks(LOCK_FENCES),
  "cpp-mapping": (model) => cppMapping(shippedCMapping(model && targetFor(model)), model),
  "copy-on-load": () => copyOnLoad(WMM_S),
  "ccm-ooo": () => implementation(machineNamed("ccm-ooo"), loadModel("wmm")),
  "fm-ooo": () => implementation(machineNamed("fm-ooo"), loadModel("wmm-s")),
  simulator: () => simulatedCores(),
  // The first model's outcomes are those that are counted as non-SC.
  loops: (model, shipped = EARLIER_MODELS) =>
    droppedRounds(model ? [model] : [...new Set(["wmm", ...shipped])].map((name) => loadModel(name))),
};

function modelSide(model: Model): Side {
  return { ...solverSide(model), title: model.name };
}

function sameOutcomes(side: Side, reference: Side): Trial {
  const statement = `${side.title} and ${reference.title} allow the same outcomes`;
  return {
    statement,
    sides: [side],
    reference,
    equal: true,
    size: USUAL,
    write: (sketch) => writeWmm(sketch),
  };
}

export function equivalence(model: Model, machine: Machine): Trial {
  // The constructions follow the memory order step by step, so they fit WMM's very table and no equivalent one.
  const paper = loadModel("wmm");
  const isPapers =
    model.kind === "table" &&
    paper.kind === "table" &&
    isEqual([model.order, model.fences], [paper.order, paper.fences]);
  return {
    ...sameOutcomes(solverSide(model), machineSide(machine)),
    constructs: isPapers && machine === WMM,
  };
}

const bothModels = (): Side[] => ["wmm", "wmm-s"].map((name) => modelSide(loadModel(name)));

export function conservativeFences(fences: ConservativeFences): Trial {
  return {
    statement:
      "a Commit before every store, and Commit; Reconcile before every load, give SC in WMM and WMM-S",
    ...{ sides: bothModels(), reference: machineSide(SC), equal: true, size: USUAL },
    write: (sketch) => writeFenced(sketch, fences),
    unfenced: (sketch) => writeFenced(sketch, { load: [], store: [] }),
  };
}

export function locks(fences: LockFences): Trial {
  return {
    statement: "with Reconcile after acquiring and Commit before releasing, locks give SC in WMM and WMM-S",
    ...{ sides: bothModels(), reference: machineSide(SC), equal: true, size: { ...SMALL, threads: 3 } },
    write: (sketch) => writeLocked(sketch, fences),
    unfenced: (sketch) => writeLocked(sketch, { acquired: [], releasing: [] }),
  };
}

/** C++ itself allows load buffering, which rc11 forbids along with thin air. */
function rc11WithLoadBuffering(): Model {
  const rc11 = loadModel("rc11") as CatModel;
  const axioms = rc11.axioms.filter(({ name }) => name !== "no-thin-air");
  return { ...rc11, name: "rc11 without no-thin-air", axioms, guarantees: undefined };
}

/** With no `model`, under the paper's two. No mapping keeps a relaxed load before a later store if the model does not. */
export function cppMapping(mapping: CMapping, model?: Model): Trial {
  const keepsLoadsFirst = !model || guaranteesOf(model).noThinAir;
  const claim = `a race-free C program, compiled for ${model?.name ?? "WMM or WMM-S"}, has only outcomes that rc11 allows`;
  return {
    statement: keepsLoadsFirst
      ? claim
      : `${claim} without its axiom no-thin-air, which forbids load buffering`,
    sides: (model ? [modelSide(model)] : bothModels()).map((side) => ({
      ...side,
      prepare: (program) => applyCMapping(program, mapping),
    })),
    ...{
      reference: modelSide(keepsLoadsFirst ? loadModel("rc11") : rc11WithLoadBuffering()),
      equal: false,
      skipsFlagged: true,
      size: { ...USUAL, instructions: 10 },
    },
    mapping,
    write: writeC,
  };
}

export function copyOnLoad(restricted: Machine): Trial {
  const anyTime = { ...machineSide(WMM_S_ANY_TIME), title: "copying at any time" };
  const statement = "WMM-S is the same whether a store is copied at any time or only for a load";
  return {
    ...sameOutcomes(anyTime, { ...machineSide(restricted), title: "copying only for a load" }),
    statement,
    size: SMALL,
  };
}

export function implementation(machine: Machine, model: Model): Trial {
  const statement = `every outcome of the ${machine.name} machine is allowed by ${model.name}`;
  return { ...sameOutcomes(machineSide(machine), modelSide(model)), statement, equal: false, size: SMALL };
}
