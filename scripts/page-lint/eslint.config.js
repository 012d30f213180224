import js from "@eslint/js";

const markupFromText = ["innerHTML", "outerHTML", "insertAdjacentHTML", "write"].map((property) => ({
  property,
  message: "Input stays text: use element() of dom.js.",
}));

export default [
  js.configs.recommended,
  {
    rules: {
      // tsc does this check, since it knows the names of the browser and of Node.js.
      "no-undef": "off",
      eqeqeq: "error",
      "no-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": ["error", ...markupFromText],
      "max-len": ["error", { code: 120, ignorePattern: "[0-9a-f]{60}" }],
    },
  },
];
