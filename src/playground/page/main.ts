import { installHost } from "../../host/host.js";
import { failureOf } from "../../report/error-text.js";
import { browserHost, type ShippedFiles } from "../host.js";
import { evidenceOf } from "../panels/evidence.js";
import { MachinePanel } from "../panels/machine.js";
import { modelPanelOf } from "../panels/model.js";
import { outcomesOf } from "../panels/outcomes.js";
import { repairOf } from "../panels/repair.js";
import { TestPanel } from "../panels/test.js";
import { Verdicts } from "../panels/verdicts.js";
import { choicesOf } from "./choices.js";
import { byId, onPress, setEnabled, setText } from "./dom.js";
import { Failure } from "./lane.js";
import { firstWork, openerOf } from "./opener.js";
import { Session } from "./session.js";
import { Sharing } from "./sharing.js";
import { tabsOf } from "./tabs.js";
import { activity, forgetStops, isBusy, isStopped, stopAll } from "./view.js";
import { compiledZ3 } from "./z3.js";

const status = byId("status");

async function start(): Promise<void> {
  status.textContent = "Loading Z3. The machines answer meanwhile.";
  const z3 = compiledZ3((bytes) => {
    status.textContent = `Loading Z3, ${Math.round(bytes / 1e6)} MB so far. The machines answer meanwhile.`;
  });
  const shipped = (await (await fetch(new URL("./shipped.json", import.meta.url))).json()) as ShippedFiles;
  installHost(browserHost(shipped));

  const session = new Session(firstWork(), shipped, z3);
  const sharing = new Sharing(session);
  const restored = session.drafts.restore();
  if (restored) session.work = restored;
  else sharing.mentionDrafts();
  // A reload just after an edit may still have the address of the link that was edited.
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (navigation?.type !== "reload" || !session.drafts.openKey) await sharing.openLink();

  const verdicts = new Verdicts(session);
  const test = new TestPanel(session, verdicts);
  const tabs = tabsOf({
    evidence: evidenceOf(session, verdicts, test),
    outcomes: outcomesOf(session),
    repair: repairOf(session),
    machine: new MachinePanel(session, test),
    model: modelPanelOf(session),
  });
  // The verdicts are asked for first.
  const panels = [verdicts, test, tabs, choicesOf(session), openerOf(session), sharing];
  const render = (session.onChange = () => panels.forEach((panel) => panel.render()));
  startStopButton(render);
  render();

  try {
    await session.solver.start();
    session.isZ3Ready = true;
    status.textContent = "Z3 is ready. Everything runs in this page.";
    render();
  } catch (error) {
    status.textContent = `Only the machines can answer. ${messageOf(error)}`;
    status.className = "alert";
  }
}

function startStopButton(render: () => void): void {
  const button = byId("stop");
  activity.addEventListener("change", () => {
    setText(button, isStopped() && !isBusy() ? "Run again" : "Stop");
    setEnabled(button, isBusy() || isStopped());
  });
  onPress(button, () => {
    if (isBusy()) return stopAll();
    forgetStops();
    render();
  });
}

function messageOf(error: unknown): string {
  return error instanceof Failure ? error.message : failureOf(error).message;
}

start().catch((error: unknown) => {
  status.textContent = `The page did not start: ${messageOf(error)}`;
  status.className = "alert";
});
