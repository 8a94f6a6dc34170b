import js from "@eslint/js";
import globals from "globals";

// Each of these would let a name or a label become markup.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  { ignores: ["dist", "generated"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["editor/**", "playground/**"], rules: { "no-restricted-properties": ["error", ...markup] } },
  { ignores: ["editor/**", "playground/**"], languageOptions: { globals: globals.node } },
];
