// Draws the plan that _page.py has put in the page. Time runs along the axis as working time.
"use strict";

const plan = JSON.parse(document.getElementById("plan").textContent);
const chart = document.getElementById("chart");
const followed = document.getElementById("follow");
const SETUP = "#595959", STARTED = "#000000", FROZEN = "#0040c0", PAUSE = "#bbbbbb";
const STEPS = [60, 300, 900, 1800, 3600, 7200, 14400, 28800, 86400]; // seconds between ticks
const TICK_PIXELS = 70;

// Plotly reads tags and entities in its texts.
const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

function element(tag, text, parent) {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text ?? "";
  return made;
}

function bars(name, items, from, until, width, style) {
  return {
    name, type: "bar", orientation: "h", width, hoverinfo: "skip",
    y: items.map((item) => item.row),
    base: items.map(from),
    x: items.map((item) => until(item) - from(item)),
    ...style,
  };
}

function details(operation) {
  const job = plan.jobs[operation.job];
  const facts = [["Machine", plan.machines[operation.row]], ...operation.facts, ...job.facts];
  if (operation.status) facts.push(["Status", operation.status]);
  const lines = facts.map(([label, value]) => literal(`${label}: ${value}`));
  return [`<b>${literal(job.name)}</b>`, ...lines].join("<br>");
}

function traces(chosen) {
  const all = plan.operations, jobOf = (x) => plan.jobs[x.job];
  const start = (x) => x.start, end = (x) => x.end;
  const opacity = (items) => items.map((x) => (chosen < 0 || x.job === chosen ? 1 : 0.2));
  const plain = (items, color) => ({ marker: { color, opacity: opacity(items) } });
  const strip = (name, statuses, color) => {
    const items = all.filter((x) => statuses.includes(x.status));
    return bars(name, items, start, end, 0.14, { offset: -0.4, ...plain(items, color) });
  };
  const setups = all.filter((x) => x.setupStart < x.start), blocked = all.filter((x) => x.end < x.leaves);
  const pauses = plan.pauses.map(([row, from, until]) => ({ row, start: from, end: until }));
  const route = all.filter((x) => x.job === chosen);
  return [
    bars("Operations", all, start, end, 0.8, {
      text: all.map((x) => literal(jobOf(x).name)),
      textposition: "inside", insidetextanchor: "middle", textangle: 0,
      textfont: { color: opacity(all).map((x) => `rgba(0,0,0,${x})`), size: 11 },
      hoverinfo: "text", hovertext: all.map(details),
      marker: {
        color: all.map((x) => jobOf(x).colour), opacity: opacity(all),
        line: {
          color: all.map((x) => (jobOf(x).late ? plan.red : "#555")),
          width: all.map((x) => (jobOf(x).late ? 1.5 : 0.5)),
        },
      },
    }),
    bars("Setup", setups, (x) => x.setupStart, start, 0.45, plain(setups, SETUP)),
    bars("Blocked", blocked, end, (x) => x.leaves, 0.45, plain(blocked, "#dddddd")),
    strip("Started", ["done", "running"], STARTED),
    strip("Frozen", ["frozen"], FROZEN),
    bars("Not working", pauses, start, end, 0.9, {
      marker: { color: PAUSE, opacity: 0.8, pattern: { shape: "x", bgcolor: "#eee", size: 6 } },
    }),
    {
      name: "Route", type: "scatter", mode: "lines", hoverinfo: "skip",
      line: { color: "#000", width: 1.5, dash: "dot" },
      x: route.flatMap((x, at) => (at ? [route[at - 1].end, x.start, null] : [])),
      y: route.flatMap((x, at) => (at ? [route[at - 1].row, x.row, null] : [])),
    },
  ];
}

// Round times on the clock, as far apart as there is room for. Breaks take no room.
function dateTicks([from, until]) {
  const { shifts, seconds } = plan.clock;
  const gap = ((until - from) * TICK_PIXELS) / Math.max(chart.clientWidth - 150, 200);
  const step = STEPS.find((x) => x >= gap * seconds) ?? STEPS.at(-1);
  const tickvals = [], ticktext = [];
  let day = null;
  const add = (time, moment) => {
    const text = new Date(moment * 1000).toISOString(), isNewDay = text.slice(0, 10) !== day;
    if (time < from || time > until) return;
    const isCrowded = tickvals.length && time - tickvals.at(-1) < 0.9 * gap;
    if (isCrowded && !(isNewDay && !ticktext.at(-1).includes("<br>"))) return;
    if (isCrowded) tickvals.pop(), ticktext.pop();
    const weekday = new Date(moment * 1000).toUTCString().slice(0, 3);
    day = text.slice(0, 10);
    tickvals.push(time);
    ticktext.push(text.slice(11, 16) + (isNewDay ? `<br>${weekday}<br>${day}` : ""));
  };
  for (const [time, opens, closes] of shifts) {
    const first = Math.max(opens, opens + (from - time) * seconds);
    const last = Math.min(closes, opens + (until - time) * seconds);
    add(time, opens);
    for (let moment = (Math.floor(first / step) + 1) * step; moment < last; moment += step) {
      add(time + (moment - opens) / seconds, moment);
    }
  }
  return { tickvals, ticktext };
}

function lines() {
  const line = (x, style) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: style });
  const breaks = (plan.clock?.shifts ?? []).slice(1).map(([time]) => time);
  const found = breaks.length > 100 ? [] : breaks.map((x) => line(x, { color: "#777", width: 1, dash: "dash" }));
  return plan.now === null ? found : [...found, line(plan.now, { color: FROZEN, width: 2 })];
}

function draw(range) {
  const chosen = plan.jobs.findIndex((job) => job.name === followed.value);
  const layout = {
    barmode: "overlay", showlegend: false, hovermode: "closest", shapes: lines(),
    height: Math.min(130 + 34 * plan.machines.length, 2000),
    margin: { t: 30, r: 10, b: 70 },
    uniformtext: { mode: "hide", minsize: 9 },
    hoverlabel: { align: "left", bgcolor: "#fff", font: { color: "#000" } },
    xaxis: { range, zeroline: false, tickangle: 0, ...(plan.clock && dateTicks(range)) },
    yaxis: {
      range: [plan.machines.length - 0.5, -0.5], fixedrange: true, automargin: true,
      zeroline: false, showgrid: false,
      tickvals: plan.machines.map((_, row) => row), ticktext: plan.machines.map(literal),
    },
  };
  const config = {
    responsive: true, displaylogo: false, doubleClick: false, showTips: false,
    modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "toImage"]],
  };
  return Plotly.react(chart, traces(chosen), layout, config);
}

const shownRange = () => [...chart.layout.xaxis.range];

function follow(name) {
  followed.value = name;
  draw(shownRange());
}

function showKey() {
  const drawn = new Set(chart.data.filter((trace) => trace.x.length).map((trace) => trace.name));
  const marks = [["Setup", SETUP], ["Blocked", "#dddddd"], ["Started", STARTED], ["Frozen", FROZEN], ["Not working", PAUSE]];
  const entries = [...plan.families, ...marks.filter(([name]) => drawn.has(name))];
  if (plan.jobs.some((job) => job.late)) entries.push(["Late order", "#fff", plan.red]);
  for (const [name, background, border] of entries) {
    const entry = element("span", "", document.getElementById("key"));
    Object.assign(element("i", "", entry).style, { background, borderColor: border ?? "" });
    entry.append(name);
    entry.after(" ");
  }
}

function showTables() {
  const parent = document.getElementById("tables");
  for (const { title, header, rows, follows } of plan.tables) {
    element("h2", title, parent);
    const table = element("table", "", parent), headings = element("tr", "", table);
    header.forEach((text) => element("th", text, headings));
    for (const cells of rows) {
      const row = element("tr", "", table);
      cells.forEach((text) => element("td", text, row));
      if (follows) {
        row.className = "follows";
        row.onclick = () => (follow(cells[0]), chart.scrollIntoView());
      }
    }
  }
}

const whole = plan.operations.reduce(([a, b], x) => [Math.min(a, x.start), Math.max(b, x.end)], [0, 0]);
plan.jobs.forEach((job) => (element("option", "", document.getElementById("orders")).value = job.name));
showTables();
draw([plan.window[0], plan.window[1] > plan.window[0] ? plan.window[1] : plan.window[0] + 1]).then(() => {
  showKey();
  chart.on("plotly_relayout", () => draw(shownRange()));
  chart.on("plotly_doubleclick", () => draw([...whole]));
  chart.on("plotly_click", ({ points }) => {
    const name = plan.jobs[plan.operations[points[0].pointIndex].job].name;
    follow(name === followed.value ? "" : name);
  });
  followed.oninput = () => draw(shownRange());
});
