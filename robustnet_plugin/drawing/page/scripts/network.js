// The network, and what is left of it after some failures. Nothing here touches the page.
//
// A *thing* is whatever can fail: {kind: "nodes" | "links" | "risks", index}. Parallel links are
// separate links here, so they fail one by one.

const KINDS = ["risks", "nodes", "links"];
const COLLATOR = new Intl.Collator("en", { numeric: true });

/** The things in {nodes, links, risks}, which holds a collection of indices for each kind. */
function thingsIn(failures) {
  return KINDS.flatMap((kind) => [...failures[kind]].map((index) => ({ kind, index })));
}

class Network {
  constructor(data) {
    this.names = data.names;
    this.links = data.links;
    this.risks = data.risks;
    this.trusted = new Set(data.trusted);
    this.protected = data.protected && new Set(data.protected);
    this.newLinks = new Set(data.newLinks);
    this.droppedLinks = new Set(data.droppedLinks);

    this.linksAt = this.names.map(() => []);
    const pairs = new Map();
    /** For each link, the links between the same two nodes, itself included. */
    this.parallels = this.links.map(([a, b], link) => {
      if (this.droppedLinks.has(link)) return [link];
      this.linksAt[a].push(link);
      this.linksAt[b].push(link);
      const key = a * this.names.length + b;
      if (!pairs.has(key)) pairs.set(key, []);
      pairs.get(key).push(link);
      return pairs.get(key);
    });
  }

  /** Whether a node has a name that is more than a number. */
  isNamed(node) {
    return Number.isNaN(Number(this.names[node]));
  }

  /** Nodes as a reader wants them: by name, and mere numbers last. */
  inOrder(nodes) {
    const byName = (a, b) => COLLATOR.compare(this.names[a], this.names[b]);
    return [...nodes].sort((a, b) => this.isNamed(b) - this.isNamed(a) || byName(a, b));
  }

  isProtected(node) {
    return !this.protected || this.protected.has(node);
  }

  /** Whether a link is there in a view: before a plan is built, its links are not. */
  has(link, view) {
    return !this.droppedLinks.has(link) && (view.isBuilt || !this.newLinks.has(link));
  }

  otherEnd(link, node) {
    const [a, b] = this.links[link];
    return a === node ? b : a;
  }

  nameOf({ kind, index }) {
    if (kind === "nodes") return this.names[index];
    if (kind === "risks") return this.risks[index].name;
    const [a, b] = this.links[index];
    return `${this.names[a]} – ${this.names[b]}${this.ordinal(index)}`;
  }

  /** What tells a link from those parallel to it. */
  ordinal(link) {
    const parallels = this.parallels[link];
    return parallels.length > 1 ? ` (${parallels.indexOf(link) + 1} of ${parallels.length})` : "";
  }

  /** The nodes that mark where a thing is. */
  nodesOf({ kind, index }) {
    if (kind === "nodes") return [index];
    if (kind === "links") return this.links[index];
    const { nodes, links } = this.risks[index];
    return [...nodes, ...links.flatMap((link) => this.links[link])];
  }

  /** The risks that a node or a link shares. */
  risksOf({ kind, index }) {
    return this.risks.flatMap((risk, at) =>
      risk[kind].includes(index) ? [{ kind: "risks", index: at }] : [],
    );
  }

  /**
   * What some failures leave. The main piece is the one with the most protected nodes. `cutOff`
   * holds the protected nodes of each other piece that has any, largest first.
   */
  after(failures, view) {
    const downNodes = new Set(failures.nodes);
    const downLinks = new Set(failures.links);
    for (const risk of failures.risks) {
      for (const node of this.risks[risk].nodes) downNodes.add(node);
      for (const link of this.risks[risk].links) downLinks.add(link);
    }
    const works = this.links.map(
      ([a, b], link) =>
        this.has(link, view) && !downLinks.has(link) && !downNodes.has(a) && !downNodes.has(b),
    );

    const pieceOf = new Int32Array(this.names.length).fill(-1);
    const pieces = [];
    for (let start = 0; start < pieceOf.length; start++) {
      if (pieceOf[start] >= 0 || downNodes.has(start) || !this.isProtected(start)) continue;
      const reached = [start];
      pieceOf[start] = pieces.length;
      for (const node of reached) {
        for (const link of this.linksAt[node]) {
          const next = this.otherEnd(link, node);
          if (works[link] && pieceOf[next] < 0) {
            pieceOf[next] = pieces.length;
            reached.push(next);
          }
        }
      }
      pieces.push(reached.filter((node) => this.isProtected(node)));
    }
    const [main = [], ...cutOff] = pieces.sort((a, b) => b.length - a.length);
    return {
      downNodes,
      downLinks,
      works,
      main,
      cutOff,
      size: cutOff.reduce((sum, piece) => sum + piece.length, 0),
      isApart: (node) => main.length > 0 && pieceOf[node] !== pieceOf[main[0]],
    };
  }
}
