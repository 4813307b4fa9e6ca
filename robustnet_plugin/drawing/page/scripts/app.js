// The state of the page, which is the view and what has failed in it, and all that changes it.

const PINNED_SPOTS = 10;

class App {
  constructor(data) {
    this.data = data;
    this.network = new Network(data);
    this.prices = new Map(data.prices.map((price, place) => [data.newLinks[place], price]));
    this.chart = new Chart(byId("map"), this.network, data);
    this.failures = { nodes: new Set(), links: new Set(), risks: new Set() };
    this.inspected = null;
    byId("switch").hidden = data.views.length < 2;
    this.listen();
    enableSearch(this);
    this.setView(data.views.at(-1));
  }

  /** Show the network before or after a plan. What has failed stays so, if it is still there. */
  setView(view) {
    this.view = view;
    for (const link of this.failures.links) {
      if (!this.network.has(link, view)) this.failures.links.delete(link);
    }
    const [word, reason] = view.verdict.split(/(?<=:)(.*)/);
    byId("verdict").replaceChildren(word, make("span", {}, reason));
    byId("verdict").dataset.robust = view.isRobust;
    const fact = ([title, value]) =>
      make("div", {}, make("dt", {}, title), make("dd", {}, figure(value)));
    byId("facts").replaceChildren(...view.facts.map(fact));
    this.lists = [changeList, routeList, spotList, riskList].flatMap((list) => list(this) ?? []);
    byId("lists").replaceChildren(...this.lists.map((list) => list.element));
    this.updateCard = this.inspected === null ? null : inspector(this, this.inspected);
    this.update();
  }

  linksAt(node) {
    return this.network.linksAt[node].filter((link) => this.network.has(link, this.view));
  }

  /** Whether just these things have failed. */
  hasFailed(spot) {
    const same = (own, others) => own.size === others.length && others.every((one) => own.has(one));
    return KINDS.every((kind) => same(this.failures[kind], spot[kind]));
  }

  fail(spot) {
    for (const kind of KINDS) this.failures[kind] = new Set(spot[kind]);
    this.update();
  }

  restore() {
    this.fail({});
  }

  choose(spot) {
    this.fail(spot);
    const failed = thingsIn(spot).flatMap((thing) => this.network.nodesOf(thing));
    this.chart.reveal([...failed, ...this.left.cutOff.flat()]);
  }

  toggle({ kind, index }) {
    if (kind === "nodes" && this.network.trusted.has(index)) {
      byId("remark").textContent = `${this.network.names[index]} is trusted, so it never fails.`;
      return;
    }
    if (!this.failures[kind].delete(index)) this.failures[kind].add(index);
    this.update();
  }

  /** Go to a node and open its card, or close the card with null. */
  inspect(node) {
    const card = byId("inspector");
    this.inspected = node;
    card.hidden = node === null;
    this.chart.outline("card", node === null ? null : { kind: "nodes", index: node });
    this.chart.outline("row", null);
    this.updateCard = node === null ? null : inspector(this, node);
    if (node === null) return byId("map").focus();
    this.updateCard();
    this.chart.centre(node);
    card.querySelector("button").focus();
  }

  /** The ranks that stand on the map, while it has nothing else to tell. */
  pins() {
    const { spots, isRobust } = this.view;
    if (isRobust || this.data.routes.length || thingsIn(this.failures).length) return [];
    const ranked = spots
      .slice(0, 99)
      .map((spot, place) => ({ ...spot, risks: [], rank: place + 1 }));
    const worst = ranked.filter((spot) => !spot.isNested).slice(0, PINNED_SPOTS);
    return worst.flatMap((spot) => thingsIn(spot).map((thing) => ({ thing, rank: spot.rank })));
  }

  update() {
    const { network, data, view } = this;
    const left = (this.left = network.after(this.failures, view));
    const marks = marked(network, data, view, left);
    const pins = this.pins();
    const ends = (links) => links.flatMap((link) => network.links[link]);
    const planned = data.views.length > 1 && view.isBuilt ? ends(data.newLinks) : [];
    const foremost = [
      ...marks.nodes.failed,
      ...data.routes.slice(0, 1).flatMap(({ nodes }) => [nodes[0], nodes.at(-1)]),
      ...ends(marks.links.failed),
      ...network.inOrder(marks.nodes.apart),
      ...planned.filter((node) => network.isNamed(node)),
    ];
    this.chart.show({ marks, foremost, pins, prices: this.prices });
    byId("legend").replaceChildren(...legendEntries(marks, pins.length > 0));
    for (const list of this.lists) list.update();
    this.updateCard?.();
    showOutcome(this);
  }

  hover(point) {
    const tip = byId("tip");
    const thing = point && this.chart.thingAt(point);
    this.chart.outline("hover", thing);
    byId("map").classList.toggle("pointing", Boolean(thing));
    tip.hidden = !thing;
    if (!thing) return;
    const canFail = thing.kind !== "nodes" || !this.network.trusted.has(thing.index);
    const action = `click to ${this.failures[thing.kind].has(thing.index) ? "restore" : "fail"}`;
    const about = [...traits(this, thing), ...(canFail ? [action] : [])].join(" · ");
    tip.replaceChildren(make("b", {}, this.network.nameOf(thing)), about);
    const { width, height } = this.chart.camera;
    const x = clamp(point[0] + 14, 0, width - tip.offsetWidth - 4);
    const y = point[1] + (point[1] > height - 90 ? -14 - tip.offsetHeight : 18);
    tip.style.transform = `translate(${x}px, ${y}px)`;
  }

  listen() {
    const { camera } = this.chart;
    steer(camera, {
      onHover: (point) => this.hover(point),
      onTap: (point, reach) => {
        const thing = this.chart.thingAt(point, reach);
        if (thing) this.toggle(thing);
      },
    });
    byId("zoom-in").onclick = () => camera.magnify(1.5);
    byId("zoom-out").onclick = () => camera.magnify(1 / 1.5);
    byId("zoom-all").onclick = () => camera.showAll();
    byId("restore").onclick = () => this.restore();
    byId("switch").onchange = (event) => this.setView(this.data.views[event.target.value]);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.setView(this.view);
    document.addEventListener("keydown", (event) => {
      if (event.key === "/" && event.target !== byId("query")) {
        event.preventDefault();
        byId("query").focus();
      } else if (event.key === "Escape") {
        if (this.inspected === null) this.restore();
        else this.inspect(null);
      }
    });
  }
}

const app = new App(JSON.parse(byId("data").textContent));
