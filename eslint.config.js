import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { layersRule } from "./scripts/layers.js";

/** Code outside `arch` asks `architectureOf` what it needs to know, so that a new architecture is one more folder. */
const noDialect = (names) => ({
  "no-restricted-syntax": [
    "error",
    ...[
      `Literal[value=/^(${names})$/]`,
      ":matches(BinaryExpression[operator=/^[!=]==?$/], SwitchStatement) > MemberExpression[property.name='dialect']",
      ":matches(BinaryExpression[operator=/^[!=]==?$/], SwitchStatement) > Identifier[name='dialect']",
    ].map((selector) => ({ selector, message: "Only arch names a dialect, or tests for one." })),
  ],
});
const ASSEMBLY = "RISCV|X86|X86_64|PPC|ARM|AArch64";

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { console: "readonly", URL: "readonly" } } },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { wmm: { rules: { layers: layersRule } } },
    rules: {
      "wmm/layers": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: ["src/**/*.ts"], ignores: ["src/arch/**"], rules: noDialect(`${ASSEMBLY}|WMM|C`) },
  // Here "WMM" starts the name of a rule, and "C" is a Commit.
  { files: ["src/machines/**/*.ts"], rules: noDialect(`${ASSEMBLY}|C`) },
  { files: ["src/campaign/programs/enumerate.ts"], rules: noDialect(`${ASSEMBLY}|WMM`) },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cli/**", "src/node/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        ...["process", "Buffer"].map((name) => ({ name, message: "Only a host knows that it is on Node." })),
      ],
    },
  },
);
