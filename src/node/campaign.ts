import { campaignWith } from "../campaign/campaign.js";
import type { CampaignOptions } from "../campaign/options.js";
import type { CampaignResult } from "../campaign/result.js";

/** Tests a model against a machine, or a claim of the paper, on many programs. It stops at a counterexample. */
export function campaign(options: CampaignOptions = {}): Promise<CampaignResult> {
  return startCampaign(options);
}

/** As `campaign`. `onConnected` is told once the options have been accepted and a queue has answered. */
export function startCampaign(options: CampaignOptions, onConnected?: () => void): Promise<CampaignResult> {
  const { queue, onWarning: warn = () => {} } = options;
  if (queue === undefined) return campaignWith(options);
  return campaignWith(options, async function* (plan, start, end, signal) {
    const { runOnQueue } = await import("./queue/coordinator.js");
    yield* runOnQueue(queue, plan, start, end, { signal, warn, onConnected });
  });
}
