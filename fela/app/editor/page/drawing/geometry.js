// Plane geometry on points and lines.

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} a @param {Point} b @param {number} share @returns {Point} */
export const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];

/** @param {Point} point */
export const isFinitePoint = (point) => Number.isFinite(point[0]) && Number.isFinite(point[1]);

/** The nearest place on a line: its segment, the share along that, the point, and how far it is. @param {Point[]} line @param {Point} point */
export function nearestOn(line, point, closed = false) {
  let best = { segment: -1, share: 0, at: point, away: Infinity };
  for (let segment = 0; segment < line.length - (closed ? 0 : 1); segment++) {
    const [a, b] = [line[segment], line[(segment + 1) % line.length]];
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    const at = between(a, b, share);
    const away = distance(at, point);
    if (away < best.away) best = { segment, share, at, away };
  }
  return best;
}

/** Whether a point is inside an odd number of rings. @param {Point[][]} rings @param {Point} point */
export function contains(rings, [x, y]) {
  let inside = false;
  for (const ring of rings) {
    ring.forEach((b, at) => {
      const a = ring[(at || ring.length) - 1];
      if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
    });
  }
  return inside;
}

/** The highest level of any of the lines at x, or minus infinity. @param {Point[][]} lines @param {number} x */
export function topAt(lines, x) {
  let top = -Infinity;
  for (const line of lines) {
    for (let at = 1; at < line.length; at++) {
      const [a, b] = [line[at - 1], line[at]];
      if (a[0] !== b[0] && (a[0] - x) * (b[0] - x) <= 0) {
        top = Math.max(top, between(a, b, (x - a[0]) / (b[0] - a[0]))[1]);
      }
    }
  }
  return top;
}

/** The distance along a line of each of its points. @param {Point[]} line */
export function reaches(line) {
  let total = 0;
  return line.map((point, at) => (total += at ? distance(line[at - 1], point) : 0));
}

/** The first point of a line at which some value at its points passes a mark. @param {Point[]} line @param {number[]} values @param {number} mark @returns {Point} */
export function pointWhere(line, values, mark) {
  const at = values.findIndex((value, at) => at > 0 && (values[at - 1] - mark) * (value - mark) <= 0);
  if (at < 0) return [NaN, NaN];
  return between(line[at - 1], line[at], (mark - values[at - 1]) / (values[at] - values[at - 1] || 1));
}

/** @param {Point[][]} lines @returns {Box | null} */
export function boxOf(lines) {
  /** @type {Box} */
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (const [x, y] of line) {
      [box[0], box[1]] = [Math.min(box[0], x), Math.min(box[1], y)];
      [box[2], box[3]] = [Math.max(box[2], x), Math.max(box[3], y)];
    }
  }
  return box.every(Number.isFinite) ? box : null;
}
