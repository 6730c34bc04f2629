import "./node/install.js";

export { loadModel } from "./arch/models.js";
export type { Model } from "./models/model.js";
export { check, type CheckOptions } from "./questions/check.js";
export { encode, type EncodeOptions } from "./questions/encode.js";
export { parseLitmus, type LitmusTest, type Options } from "./questions/options.js";
export { outcomes } from "./questions/outcomes.js";
export type { CheckResult, OutcomesResult, Reason, State, Verdict, Witness } from "./questions/results.js";
export { InputError, LimitError } from "./text/errors.js";
export { campaign } from "./node/campaign.js";
export { compare, type CompareOptions } from "./campaign/compare.js";
export type { CampaignOptions } from "./campaign/options.js";
export type { CampaignResult } from "./campaign/result.js";
export { compile } from "./questions/compile.js";
export { fences, type FenceOptions, type FenceResult } from "./questions/fences.js";
