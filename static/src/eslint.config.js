import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-implied-eval": "error", "prefer-const": "error" } },
  { files: ["app.js", "fields.js", "passkey.js", "pictures.js"], languageOptions: { sourceType: "script", globals: { ...globals.browser, htmx: "readonly" } } },
  { files: ["build.js"], languageOptions: { globals: globals.node } },
];
