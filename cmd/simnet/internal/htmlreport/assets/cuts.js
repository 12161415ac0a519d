// The page holds no rule of recovery: it looks up the steps that replay.go packed.

const NO_PATH = -1;
const LISTED_ROWS = 500;
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const totalUnits = rows => rows.reduce((sum, row) => sum + row.units, 0);
const isClient = row => row.demand.gbps > 0;
const byPriority = (a, b) => (a.demand.priority ?? Number.MAX_VALUE) - (b.demand.priority ?? Number.MAX_VALUE);

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// An Explorer is one plan's map, and the links, groups or nodes that are cut on it.
class Explorer {
  constructor(panel, map, data) {
    this.map = map;
    this.data = data;
    this.find = selector => panel.querySelector(selector);
    this.links = map.links;
    this.selects = all(".choices select", panel);
    const ends = data.links.map(link => [...link.ends].sort().join());
    this.parallel = ends.map(pair => ends.indexOf(pair) !== ends.lastIndexOf(pair));

    this.links.forEach((link, e) => {
      link.setAttribute("role", "button");
      link.setAttribute("tabindex", e === 0 ? 0 : -1);
      link.addEventListener("keydown", event => this.press(event, e));
    });
    for (const drawn of all("svg [data-failure]", panel)) drawn.addEventListener("click", () => this.toggle(Number(drawn.dataset.failure)));
    for (const select of this.selects) {
      select.append(new Option("none", ""), ...data.failures.map((failure, f) => new Option(failure.name, f)));
      select.addEventListener("change", () => this.show(this.selects.filter(s => s.value).map(s => Number(s.value))));
    }
    for (const cell of all("[data-pair], button[data-failure]", panel)) {
      cell.addEventListener("click", () => {
        this.show((cell.dataset.pair ?? cell.dataset.failure).split(" ").map(Number));
        this.find(".explorer").scrollIntoView();
      });
    }
    this.find(".swap").addEventListener("click", () => this.show([...this.cuts].reverse()));
    this.find(".clear").addEventListener("click", () => this.show([]));
    this.show([]);
  }

  // The map is one stop for the Tab key; the arrows go from link to link.
  press(event, e) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (step) this.links.at((e + step) % this.links.length).focus();
    else if (event.key === "Enter" || event.key === " ") this.toggle(e);
    else if (event.key === "Escape") this.show([]);
    else return;
    event.preventDefault();
  }

  // paired reports whether the page has what these failures do together with another.
  paired(...failures) {
    return failures.every(f => f < this.data.second.length);
  }

  toggle(f) {
    if (this.cuts.includes(f)) this.show(this.cuts.filter(cut => cut !== f));
    else this.show(this.cuts.length === 1 && this.paired(this.cuts[0], f) ? [...this.cuts, f] : [f]);
  }

  show(failures) {
    const cuts = (this.cuts = [...new Set(failures)].slice(0, this.paired(...failures) ? 2 : 1));
    const steps = this.steps(cuts);
    this.selects.forEach((select, i) => (select.value = cuts[i] ?? ""));
    this.selects[1].disabled = cuts.length === 0 || !this.paired(cuts[0]);
    all("option", this.selects[1]).forEach(option => (option.disabled = option.value !== "" && !this.paired(Number(option.value))));
    this.find(".swap").disabled = cuts.length < 2;
    this.find(".clear").disabled = cuts.length === 0;
    this.find(".cuts").classList.toggle("chosen", cuts.length > 0);
    this.find(".steps").replaceChildren(...steps.flatMap((step, i) => this.describe(step, i)));
    this.sumUp(steps.at(-1));
    this.links.forEach((link, e) => link.setAttribute("aria-pressed", cuts.includes(e)));
    this.map.drawCuts(cuts.map(failure => ({ failure, links: this.data.failures[failure].links })));
    this.lastChanges = steps.at(-1)?.changes ?? [];
    this.drawRoutes(this.lastChanges);
  }

  // steps gives each cut's changes, and who is out after it.
  steps(cuts) {
    const lost = new Map();
    return cuts.map((f, i) => {
      const alone = this.decode(this.data.first[f], []);
      const changes = (i === 0 ? alone : this.decode(this.data.second[f][cuts[0]], alone)).sort(byPriority);
      for (const { demand, units, from, to } of changes) lost.set(demand, (lost.get(demand) ?? 0) + (to ? 0 : units) - (from ? 0 : units));
      const out = [...lost].map(([demand, units]) => ({ demand, units })).filter(row => row.units > 0).sort(byPriority);
      return { changes: changes.filter(row => !isClient(row)), out: out.filter(row => !isClient(row)), clientsOut: out.filter(isClient) };
    });
  }

  // decode reads a step of replay_step.go.
  decode([added, dropped], known) {
    let place = 0;
    const gone = new Set(dropped.map(ahead => (place += ahead)));
    const changes = known.filter((_, i) => !gone.has(i));
    for (let i = 0, d = 0; i < added.length; i += 4) {
      const demand = this.data.demands[(d += added[i])];
      const path = number => (number === NO_PATH ? null : (demand.paths?.[number] ?? []));
      changes.push({ demand, units: added[i + 1], from: path(added[i + 2]), to: path(added[i + 3]) });
    }
    return changes;
  }

  sumUp(step) {
    const outcome = this.find(".outcome");
    const lost = step ? totalUnits(step.out) : 0;
    outcome.className = "outcome" + (!step ? "" : lost ? " bad" : " good");
    if (!step) {
      outcome.textContent = `Choose a link on the map${this.paired(0) ? ", then another," : ""} to see who moves where and who is lost.`;
    } else if (lost) {
      outcome.textContent = `${counted(lost, "unit")} of ${counted(step.out.length, this.data.noun)} ${lost === 1 ? "is" : "are"} lost.`;
    } else {
      outcome.textContent = "Nothing is lost.";
    }
    const clients = step?.clientsOut.length;
    if (clients) outcome.textContent += ` ${counted(clients, "client")} ${clients === 1 ? "is" : "are"} down.`;
    else if (lost && this.data.demands.at(-1).gbps) outcome.textContent += " No client is down.";
  }

  describe({ changes, out, clientsOut }, i) {
    const moves = changes.filter(change => change.to);
    const title = `${"AB"[i]}. ${this.data.failures[this.cuts[i]].name} is cut: ${counted(totalUnits(moves), "unit")} moved, ${totalUnits(out)} out`;
    const lost = out.slice(0, LISTED_ROWS).map(({ demand, units }) => {
      const whole = this.data.anyUnit && units < demand.units ? `, so all ${demand.units} count as down` : "";
      return this.row("lost", demand, `${counted(units, "unit")} lost${whole}`);
    });
    const clients = clientsOut.slice(0, LISTED_ROWS).map(({ demand }) => this.row("lost client", demand, `client of ${demand.gbps} Gbit/s down`));
    const moved = moves.slice(0, LISTED_ROWS).map(change => {
      const { demand, units, from, to } = change;
      const row = this.row("moved", demand, `${counted(units, "unit")} ${from ? "moved" : "restored"}`);
      if (from) row.append(element("small", {}, "from " + this.pathText(demand, from)));
      row.append(element("small", {}, "to " + this.pathText(demand, to)));
      row.addEventListener("pointerenter", () => this.drawRoutes([change]));
      row.addEventListener("pointerleave", () => this.drawRoutes(this.lastChanges));
      return row;
    });
    const heading = element("h4", {}, title);
    const more = (rows, what) => rows.length <= LISTED_ROWS ? []
      : [element("li", {}, `… and ${(rows.length - LISTED_ROWS).toLocaleString("en")} more ${what}; 'simnet trace' lists them all.`)];
    const rows = [...clients, ...more(clientsOut, "clients"), ...lost, ...more(out, "lost"), ...moved, ...more(moves, "moved")];
    return rows.length ? [heading, element("ul", { tabIndex: 0 }, ...rows)] : [heading];
  }

  row(className, demand, text) {
    const about = [demand.customer, demand.class === "none" ? "unprotected" : demand.class, demand.priority && `priority ${demand.priority}`].filter(Boolean).join(" · ");
    return element("li", { className }, ...(about ? [element("span", { className: "about" }, about)] : []), element("b", {}, demand.name), ": " + text);
  }

  pathText(demand, path) {
    let at = demand.from;
    const nodes = [at, ...path.map(e => (at = this.data.links[e].ends.find(end => end !== at)))];
    const text = nodes.map(node => this.data.nodes[node]).join(" – ");
    return path.some(e => this.parallel[e]) ? `${text} (${path.map(e => this.data.links[e].id).join(", ")})` : text;
  }

  drawRoutes(changes) {
    this.map.drawRoutes(changes.flatMap(change => change.to ?? []));
  }
}

