import { loadModel } from "../arch/models.js";
import { shippedModelNames, type ModelOptions } from "../models/load.js";
import { propertiesOf, type Properties } from "../questions/properties/properties.js";
import { propertiesText } from "../report/properties-text.js";
import { splitList } from "./flags.js";
import { EXIT, outputStyle, print, printJson, warn, type ExitCode } from "./terminal.js";

export async function runProperties(
  args: ModelOptions & { name?: string; format: "text" | "json" },
): Promise<ExitCode> {
  const names = args.name === undefined ? shippedModelNames() : splitList(args.name);
  const rows: Properties[] = [];
  for (const model of names.map((name) => loadModel(name, warn, args))) rows.push(await propertiesOf(model));
  if (args.format === "json") rows.forEach(printJson);
  else print(propertiesText(rows, outputStyle()));
  return EXIT.answered;
}
