// The map: draws the network where the camera looks, and tells what lies under the pointer.

const MOST_LABELS = 150;
const MOST_TRIES = 500;

class Chart {
  constructor(canvas, network, data) {
    Object.assign(this, { canvas, network, points: data.points, hasGrid: data.isMap });
    this.camera = new Camera(canvas, boxAround(this.points), () => this.redraw());
    this.nudges = nudges(this.points);
    this.spacing = spacing(this.points, network.links, this.camera.whole);
    const worth = network.linksAt.map((links, node) => links.length + 100 * network.isNamed(node));
    this.byWorth = [...worth.keys()].sort((a, b) => worth[b] - worth[a]);
    this.outlined = {};
    new ResizeObserver(() => {
      this.camera.measure();
      this.draw();
    }).observe(canvas);
  }

  /**
   * Set what is drawn: the members of each mark, the nodes whose names come first, the text
   * beside some links, and the things that carry a rank.
   */
  show({ marks, foremost, prices, pins }) {
    Object.assign(this, { marks, foremost, prices, pins });
    this.redraw();
  }

  /** Outline a thing, or none, for some reason such as "hover". */
  outline(reason, thing) {
    if (JSON.stringify(this.outlined[reason] ?? null) === JSON.stringify(thing)) return;
    this.outlined[reason] = thing;
    this.redraw();
  }

  /** Move to some nodes, unless they are plain to see already. */
  reveal(nodes) {
    if (!nodes.length) return;
    const camera = this.camera;
    const box = boxAround(nodes.map((node) => this.points[node]));
    const isLarge = Math.max(box.width, box.height) * camera.scale > (this.radius > 3 ? 20 * (7.5 - this.radius) : 160);
    if (isLarge && nodes.every((node) => camera.sees(this.at(node), -24))) return;
    const closest = box.width || box.height ? 600 : 100;
    camera.flyTo(box, Math.min(0.55 * camera.fitting(box), closest / this.spacing) / camera.unit);
  }

  /** The radius of a plain node, which grows as nodes move apart. */
  get radius() {
    return clamp(0.5 * (this.spacing * this.camera.scale) ** 0.55, 1.1, 6.5);
  }

  at(node) {
    const [x, y] = this.camera.project(this.points[node]);
    const nudge = this.nudges.get(node);
    return nudge ? [x + nudge[0] * this.radius, y + nudge[1] * this.radius] : [x, y];
  }

  /** A link as a quadratic curve. Parallel links bow apart. */
  curve(link) {
    const [a, b] = this.network.links[link];
    const [[x0, y0], [x2, y2]] = [this.at(a), this.at(b)];
    const parallels = this.network.parallels[link];
    const length = Math.hypot(x2 - x0, y2 - y0) || 1;
    const gap = Math.min(28 / length, 0.9 / parallels.length);
    const bow = (parallels.indexOf(link) - (parallels.length - 1) / 2) * gap;
    return [x0, y0, (x0 + x2) / 2 + bow * (y0 - y2), (y0 + y2) / 2 + bow * (x2 - x0), x2, y2];
  }

  middle({ kind, index }) {
    return kind === "nodes" ? this.at(index) : along(this.curve(index), 0.5);
  }

  /** The node, or else the link, within reach of a point of the screen. */
  thingAt(point, reach = 6) {
    const nearest = (kind, indices, gapTo, most) => {
      let found = null;
      for (const index of indices) {
        const gap = gapTo(index);
        if (gap < most) [found, most] = [{ kind, index }, gap];
      }
      return found;
    };
    const { dropped, planned, ...present } = this.marks.links;
    const toNode = (node) => distance(point, this.at(node));
    const toLink = (link) => distanceToCurve(point, this.curve(link));
    return (
      nearest("nodes", this.points.keys(), toNode, this.radius + reach - 2) ??
      nearest("links", Object.values(present).flat(), toLink, reach)
    );
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const { camera, marks, radius } = this;
    const painter = new Painter(this.canvas, camera.width, camera.height);
    const width = clamp(radius / 4, 0.6, 1.5) * Math.min((9000 / this.network.links.length) ** 0.5, 1);
    const curves = (links) => links.map((link) => this.curve(link)).filter((c) => this.crosses(c));
    const points = (nodes) => nodes.map((node) => this.at(node)).filter((p) => camera.sees(p, 20));

    if (this.hasGrid) this.drawGrid(painter);
    for (const { kind, index } of Object.values(this.outlined).filter(Boolean)) {
      const { nodes = [], links = [] } =
        kind === "risks" ? this.network.risks[index] : { [kind]: [index] };
      painter.links(curves(links), { colour: "outline", width: 1 }, 11);
      painter.nodes(points(nodes), { colour: "outline", shape: "circle", size: 1 }, radius + 9);
    }
    for (const [name, mark] of Object.entries(LINK_MARKS)) {
      painter.links(curves(marks.links[name]), mark, width);
    }
    const breaks = curves(marks.links.failed).map((curve) => along(curve, 0.5));
    painter.nodes(breaks, { ...NODE_MARKS.failed, size: 0.8, least: 4 }, radius);
    for (const [name, mark] of Object.entries(NODE_MARKS)) {
      painter.nodes(points(marks.nodes[name]), mark, radius);
    }
    this.drawLabels(painter);
  }

  /** Whether a curve may touch the screen. */
  crosses([x0, y0, , , x2, y2]) {
    const within = (a, b, side) => Math.max(a, b) > -40 && Math.min(a, b) < side + 40;
    return within(x0, x2, this.camera.width) && within(y0, y2, this.camera.height);
  }

  drawGrid(painter) {
    const { width, height, scale } = this.camera;
    const step = scale * 2 ** Math.ceil(Math.log2(70 / scale));
    const [left, top] = this.camera.project([0, 0]);
    painter.pen.fillStyle = painter.colour("grid");
    for (let x = left % step; x < width; x += step) painter.pen.fillRect(Math.round(x), 0, 1, height);
    for (let y = top % step; y < height; y += step) painter.pen.fillRect(0, Math.round(y), width, 1);
  }

  /** Write ranks, prices and names, the most important first, wherever they hide nothing. */
  drawLabels(painter) {
    const { camera, radius } = this;
    const seen = (node) => camera.sees(this.at(node));
    const visible = this.byWorth.filter(seen);
    const isCrowded = visible.length > 300;
    const square = ([x, y], half) => [x, y, half, half];
    const obstacles = isCrowded ? this.marks.nodes.failed : visible;
    const [dots, taken] = [obstacles.map((node) => square(this.at(node), radius)), []];
    const isFree = (box) => !taken.some((other) => overlap(box, other));

    const pinned = new Set();
    for (const { thing, rank } of this.pins) {
      const point = this.middle(thing);
      if (!isFree(square(point, camera.width < 500 ? 20 : 7))) continue;
      taken.push(square(point, 9));
      painter.pin(rank, ...point);
      if (thing.kind === "nodes") pinned.add(thing.index);
    }
    const write = (text, [x, y], sides, gap, colour, isBold) => {
      const short = text.length > 28 ? `${text.slice(0, 27)}…` : text;
      painter.font(isBold);
      const half = painter.pen.measureText(short).width / 2 + 1;
      const air = isCrowded && !isBold ? 26 : 0;
      for (const [dx, dy] of sides) {
        const [left, top] = [x + dx * gap + Math.sign(dx) * half, y + dy * gap + Math.sign(dy) * 7];
        if (left < half || left > camera.width - half) continue;
        if (!isFree([left, top, half + air, 7 + air])) continue;
        if (dots.some((dot) => overlap([left, top, half, 6], dot))) continue;
        taken.push([left, top, half, 7]);
        return painter.text(short, left, top, colour);
      }
    };
    const name = (node, isBold) => {
      const gap = Math.max(1.5 * radius, isBold ? 9 : 0) + 3;
      const links = this.network.linksAt[node].slice(0, 12);
      const neighbours = links.map((link) => this.points[this.network.otherEnd(link, node)]);
      const sides = openSides(this.points[node], neighbours);
      write(this.network.names[node], this.at(node), sides, gap, isBold ? "ink" : "label", isBold);
    };
    const outlined = Object.values(this.outlined).filter((thing) => thing?.kind === "nodes");
    const leading = [...outlined.map((thing) => thing.index), ...pinned, ...this.foremost];
    const bold = new Set(leading.filter(seen).slice(0, isCrowded ? 24 : MOST_LABELS));
    for (const node of bold) name(node, true);
    for (const [link, price] of this.prices) {
      const ends = this.network.links[link].map((node) => this.at(node));
      const middle = this.middle({ kind: "links", index: link });
      if (distance(...ends) < 24 || !camera.sees(middle)) continue;
      write(price, middle, openSides(middle, ends), 6, "new", true);
    }
    for (const node of visible.slice(0, MOST_TRIES)) {
      if (taken.length >= (isCrowded ? 48 : MOST_LABELS)) break;
      if (!bold.has(node)) name(node, false);
    }
  }
}
