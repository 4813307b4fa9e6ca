// The lists beside the map: what a plan or growth adds, routes, weak spots and risks.
//
// Each is {element, update}, where `update` brings it in line with what has failed.

const MOST_ROWS = 1000;
const SHORT_LIST = 20;

function list(id, title, total, note, rows, update = () => {}) {
  const heading = make(
    "h2",
    {},
    `${title} `,
    total !== null && make("span.total", {}, figure(total)),
  );
  const element = make("section", { id }, heading, note && make("p.note", {}, note));
  if (rows.length) element.append(roving(make("div.rows"), title, rows));
  return { element, update };
}

/** Names side by side, as in "A + B". */
function namesOf(things, network) {
  const name = (thing) =>
    make("bdi", {}, thing.kind === "risks" && make("small", {}, "risk "), network.nameOf(thing));
  const parts = things.flatMap((thing) => [make("span.plus", {}, " + "), name(thing)]);
  return make("span.names", {}, ...parts.slice(1));
}

function spotList(app) {
  const { spots, total, note } = app.view;
  const rows = spots.map((spot, place) => {
    const things = thingsIn(spot);
    const bar = make("span.bar");
    bar.style.setProperty("--share", spot.size / spots[0].size);
    return make(
      "button.row.spot",
      { onclick: () => (app.hasFailed(spot) ? app.restore() : app.choose(spot)) },
      make("span.rank", {}, figure(place + 1)),
      things.length ? namesOf(things, app.network) : make("span.names", {}, "No failure at all"),
      make("span.amount", {}, "cuts off ", make("b", {}, figure(spot.size)), bar),
    );
  });
  const update = () => rows.forEach((row, place) => setPressed(row, app.hasFailed(spots[place])));
  const title = app.view.isRobust ? "What it takes to split it" : "Weak spots";
  const section = list("spots", title, total, note, rows, update);
  const nested = spots.filter((spot) => spot.isNested).length;
  if (nested && spots.length > SHORT_LIST) {
    const fold = () => {
      rows.forEach((row, place) => (row.hidden = box.checked && spots[place].isNested));
      rows.forEach((row, place) => (row.tabIndex = place ? -1 : 0));
    };
    const box = make("input", { type: "checkbox", checked: true, onchange: fold });
    const text = `Hide the ${figure(nested)} that lie within a higher one`;
    section.element.lastChild.before(make("label.note.fold", {}, box, text));
    fold();
  }
  return section;
}

/** A row that outlines a thing on the map while it is pointed at. */
function thingRow(app, thing, onclick, ...children) {
  const outline = (shown) => () => app.chart.outline("row", shown);
  const events = { onpointerenter: outline(thing), onpointerleave: outline(null), onclick };
  return make(
    "button.row",
    { ...events, onfocus: outline(thing), onblur: outline(null) },
    ...children,
  );
}

function changeList(app) {
  const { data, network } = app;
  if (!data.changes) return null;
  const rows = data.newLinks.slice(0, MOST_ROWS).map((index, place) => {
    const link = { kind: "links", index };
    const price = data.prices[place] && make("span.amount", {}, make("b", {}, data.prices[place]));
    const show = () => app.chart.reveal(network.nodesOf(link));
    return thingRow(app, link, show, linkSwatch(LINK_MARKS.new), namesOf([link], network), price);
  });
  const rest =
    data.newLinks.length > MOST_ROWS ? ` The first ${figure(MOST_ROWS)} are listed.` : "";
  return list("changes", "New links", data.newLinks.length, data.changes + rest, rows);
}

function routeList(app) {
  const { routes } = app.data;
  if (!routes.length) return null;
  const states = routes.map(() => make("span.amount"));
  const rows = routes.map(({ nodes }, place) =>
    make(
      "button.row",
      { onclick: () => app.chart.reveal(nodes) },
      linkSwatch(LINK_MARKS[`route${place % ROUTE_DASHES.length}`]),
      make("span.names.route", {}, nodes.map((node) => app.network.names[node]).join(" – ")),
      states[place],
    ),
  );
  const update = () =>
    routes.forEach(({ links }, place) => {
      const works = links.every((link) => app.left.works[link]);
      states[place].replaceChildren(
        works ? count(links.length, "hop") : make("b.broken", {}, "broken"),
      );
    });
  return list("routes", "Routes", routes.length, "", rows, update);
}

function riskList(app) {
  const { risks } = app.network;
  if (!risks.length) return null;
  const rows = risks.map(({ name, nodes, links }, index) => {
    const risk = { kind: "risks", index };
    const built = links.filter((link) => app.network.has(link, app.view));
    const parts = [
      nodes.length && count(nodes.length, "node"),
      built.length && count(built.length, "link"),
    ];
    const takes = make("span.amount", {}, parts.filter(Boolean).join(", "));
    return thingRow(app, risk, () => app.toggle(risk), make("bdi.names", {}, name), takes);
  });
  const update = () => rows.forEach((row, index) => setPressed(row, app.failures.risks.has(index)));
  return list(
    "risks",
    "Risks",
    risks.length,
    "Each fails as one, with all that shares it.",
    rows,
    update,
  );
}
