import js from "@eslint/js";
import globals from "globals";

const message = "A problem's text could become markup. Make elements, and set their textContent.";

export default [
  { ignores: [".venv*"] },
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2023, globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message })),
      ],
    },
  },
];
