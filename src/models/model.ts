import type { CatModel } from "./cat/cat-model.js";
import type { TableModel } from "./table/table.js";

/** A memory model that has been loaded. Only `name` and `description` are meant for callers. */
export type Model = (TableModel | CatModel) & { readonly shipped?: boolean };
