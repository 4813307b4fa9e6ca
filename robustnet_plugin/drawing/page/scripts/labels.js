// Places text on the map, first come first served, where it hides nothing and cannot be mistaken.

const LONGEST_LABEL = 28;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [0.7, -0.7],
  [0.7, 0.7],
  [-0.7, -0.7],
  [-0.7, 0.7],
];

/** The directions from a point in which a label may go, those first that no line takes. */
function openSides(point, others) {
  const crowding = ([dx, dy]) => {
    const cosine = (to) =>
      (dx * (to[0] - point[0]) + dy * (to[1] - point[1])) / distance(point, to);
    return Math.max(0.5, ...others.map((to) => cosine(to) || 0));
  };
  const ranked = SIDES.map((side) => ({ side, crowding: crowding(side) }));
  return ranked.sort((a, b) => a.crowding - b.crowding).map(({ side }) => side);
}

class Labels {
  /** `dots` are the points that labels must keep away from. */
  constructor(painter, width, dots, isCrowded) {
    Object.assign(this, { painter, width, dots, taken: [], tries: 0 });
    [this.most, this.air] = isCrowded ? [48, 26] : [150, 0];
  }

  get isFull() {
    return this.taken.length >= this.most || this.tries > 500;
  }

  isFree(box) {
    return !this.taken.some((other) => overlap(box, other));
  }

  /** Put a rank on a point, and tell whether there was room. */
  pin(rank, [x, y]) {
    const half = this.width < 500 ? 20 : 7;
    if (!this.isFree([x, y, half, half])) return false;
    this.taken.push([x, y, 8, 8]);
    this.painter.pin(rank, x, y);
    return true;
  }

  /** Write beside a point from which lines run to `others`. Any colour but "label" is bold. */
  write(text, point, others, gap, colour) {
    if (this.isFull) return;
    this.tries++;
    const isBold = colour !== "label";
    const air = isBold ? 0 : this.air;
    if (air && !this.isFree([...point, air, air])) return;
    const short = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
    const half = this.painter.font(isBold).measureText(short).width / 2 + 1;
    const beside = ([dx, dy]) => [
      point[0] + dx * gap + Math.sign(dx) * half,
      point[1] + dy * gap + Math.sign(dy) * 7,
      half,
      7,
    ];
    const fits = ([x, y]) =>
      x > half && x < this.width - half && this.isFree([x, y, half + air, 7 + air]);
    const near = this.dots.filter((dot) => {
      const away = distance(dot, point);
      return away > 0 && away < 2 * (half + gap + 8);
    });
    const keeps = (room) => (box) => near.every((dot) => distanceToBox(dot, box) > room);
    const boxes = openSides(point, others).map(beside).filter(fits);
    // Best of all is a place that is plainly nearer to its own node than to any other.
    const box =
      boxes.find(keeps(gap + 6)) ?? boxes.find(keeps(gap)) ?? (isBold && boxes.find(keeps(3)));
    if (!box) return;
    this.taken.push(box);
    this.painter.text(short, box[0], box[1], colour);
  }
}
