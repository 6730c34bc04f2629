import { MACHINE_NAMES } from "../machines/catalogue.js";
import { loadModel } from "../arch/models.js";
import { shippedModelNames, type ModelOptions } from "../models/load.js";
import { tableJson } from "../models/table/table-file.js";
import { tableText } from "../report/model-text.js";
import { columns, printable } from "../report/style.js";
import { EXIT, outputStyle, print, printJson, warn, type ExitCode } from "./terminal.js";

export function runModels(args: ModelOptions & { name?: string; format: "text" | "json" }): ExitCode {
  const { name, format } = args;
  if (name !== undefined) {
    const model = loadModel(name, warn, args);
    if (model.kind === "cat") {
      if (format === "json") printJson({ name: model.name, description: model.description, cat: model.text });
      else print(printable(model.text));
    } else if (format === "json") printJson(tableJson(model));
    else print(tableText(model, outputStyle()));
    return EXIT.answered;
  }
  const models = shippedModelNames().map((shipped) => {
    const { kind, description = "" } = loadModel(shipped);
    return { name: shipped, form: kind, machine: MACHINE_NAMES.includes(shipped), description };
  });
  if (format === "json") models.forEach(printJson);
  else {
    const rows = models.map((model) => [
      model.name,
      model.form + (model.machine ? ", machine" : ""),
      model.description,
    ]);
    print([...columns(rows), "", `Machines: ${MACHINE_NAMES.join(", ")}`, ""].join("\n"));
  }
  return EXIT.answered;
}
