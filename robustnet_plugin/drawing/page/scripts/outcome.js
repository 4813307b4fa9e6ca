// The strip under the map, which says in words what has failed and who is cut off.

const MOST_CHIPS = 200;

function showOutcome(app, mostChips = MOST_CHIPS) {
  const { network, left } = app;
  const failed = thingsIn(app.failures);
  const focused = byId("outcome").contains(document.activeElement);
  byId("outcome").dataset.state = left.size ? "split" : failed.length ? "whole" : "idle";
  byId("damage").textContent = damage(app, failed);
  byId("remark").textContent = remarks(app, failed).filter(Boolean).join(" ");
  byId("restore").hidden = !failed.length;

  const restoring = failed.map((thing) => {
    const chip = make(
      "button.chip.failed",
      { onclick: () => app.toggle(thing) },
      namesOf([thing], network),
    );
    chip.title = `Restore ${network.nameOf(thing)}`;
    return chip;
  });
  let room = mostChips;
  const pieces = left.cutOff.flatMap((piece) => {
    const shown = network.inOrder(piece).slice(0, room);
    room -= shown.length;
    const chip = (node) =>
      make("button.chip", { onclick: () => app.inspect(node) }, network.names[node]);
    return shown.length ? [make("span.piece", {}, ...shown.map(chip))] : [];
  });
  if (left.size > mostChips) {
    const more = `and ${figure(left.size - mostChips)} more`;
    pieces.push(make("button.more", { onclick: () => showOutcome(app, 10 * mostChips) }, more));
  }
  const line = (id, title, chips) =>
    chips.length ? [make("h3", {}, title), roving(make("div.chips", { id }), title, chips)] : [];
  byId("casualties").replaceChildren(
    ...line("failed", "Failed", restoring),
    ...line("cut-off", "Cut off", pieces),
  );
  if (focused && !document.activeElement.matches("#outcome :not([hidden])")) {
    (byId("casualties").querySelector("button") ?? byId("map")).focus();
  }
}

/** "3 nodes", where only protected ones count. */
function countNodes(network, number) {
  return count(number, network.protected ? "protected node" : "node");
}

function damage({ network, left }, failed) {
  if (left.size) return `${countNodes(network, left.size)} ${left.size > 1 ? "are" : "is"} cut off`;
  if (!failed.length) return "What if something fails?";
  return left.main.length
    ? "Nobody is cut off"
    : `No ${network.protected ? "protected " : ""}node is left`;
}

function remarks(app, failed) {
  const { network, left, data, view } = app;
  if (!failed.length && !left.size) {
    return [
      "Click nodes or links to fail them, or choose a weak spot. By keyboard, press / to find a node and its links.",
    ];
  }
  const stay = `${countNodes(network, left.main.length)} ${left.main.length > 1 ? "stay" : "stays"}`;
  const other = data.views.find((each) => each !== view);
  const otherwise = other && network.after(app.failures, other).size;
  const uncounted = data.failing === "nodes" ? "links" : "nodes";
  return [
    left.size > 0 && `The network is in ${figure(left.cutOff.length + 1)} pieces.`,
    left.main.length > 0 && (left.size ? `${stay} in the largest.` : `${stay} connected.`),
    other &&
      otherwise !== left.size &&
      `${other.isBuilt ? "With" : "Without"} the new links, ${otherwise ? figure(otherwise) : "none"} would be cut off.`,
    app.failures[uncounted].size > 0 &&
      `The verdict does not count failures of single ${uncounted}.`,
  ];
}
