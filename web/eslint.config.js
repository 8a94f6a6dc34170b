import js from "@eslint/js";
import globals from "globals";

// Each of these would let a name or a label become markup.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["editor/**"], rules: { "no-restricted-properties": ["error", ...markup] } },
  { ignores: ["editor/**"], languageOptions: { globals: globals.node } },
];
