// Numbers as people type and read them.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/**
 * A typed number. Anything else stays text, so that a formula is kept and a mistake is shown as typed.
 * @param {string} typed
 * @returns {number | string | undefined}
 */
export function readNumber(typed) {
  const plain = typed.trim().replace(/^[−–]/, "-");
  if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  return typed.trim() || undefined;
}

/** The least of 1, 2 or 5 times a power of ten that is at least this. @param {number} least */
export function niceStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return tidy(power * ([1, 2, 5].find((each) => each * power >= least) ?? 10));
}

/** A number without the noise of binary arithmetic. @param {number} value */
export const tidy = (value) => Number(value.toPrecision(14)) + 0;

/** @param {number} value @param {number} step */
export const toStep = (value, step) => tidy(Math.round(value / step) * step);

/** A number to read, with a true minus sign. @param {number} value */
export const shown = (value, figures = 4) => String(Number(value.toPrecision(figures))).replace(/^-/, "−");

/** A key as a heading. @param {string | number} name */
export const words = (name) =>
  String(name)
    .replaceAll("_", " ")
    .replace(/^./, (first) => first.toUpperCase());
