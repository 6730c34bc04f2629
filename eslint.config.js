import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** What each folder of `src` may import, so that imports point one way. */
const layers = {
  text: [],
  program: ["text"],
  litmus: ["text", "program"],
  models: ["text", "program"],
  execution: ["text", "program", "models"],
  smt: ["text", "program", "models", "execution"],
  machines: ["text", "program"],
  proof: ["text", "program", "models", "execution", "machines"],
  repair: ["text", "program", "litmus", "models"],
  questions: ["repair", "text", "program", "litmus", "models", "execution", "smt", "machines", "proof"],
  pool: ["text"],
  campaign: [
    "text",
    "program",
    "litmus",
    "models",
    "execution",
    "smt",
    "machines",
    "proof",
    "questions",
    "pool",
  ],
  report: ["text", "program", "litmus", "models", "execution", "machines", "questions", "campaign"],
};

const layerRules = Object.entries(layers).map(([folder, allowed]) => {
  const barred = [...Object.keys(layers), "cli"].filter(
    (other) => other !== folder && !allowed.includes(other),
  );
  const pattern = { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: "Imports point one way." };
  return {
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [pattern] }],
      "no-restricted-globals": ["error", { name: "process", message: "Only cli touches process." }],
    },
  };
});

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { console: "readonly", URL: "readonly" } } },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  layerRules,
);
