// Hands a plot's numbers (figures/page_data.py) to Plotly, for the algorithms and scales chosen.

const SYMBOLS = {
  o: "circle", s: "square", D: "diamond", P: "cross", X: "x", "*": "star", h: "hexagon",
  "^": "triangle-up", v: "triangle-down", "<": "triangle-left", ">": "triangle-right",
};
const INK = "#1f2933", MUTED = "#5f6b7a", FAINT = "#e4e8ed", ALERT = "#b3261e";
const LISTS = ["x", "y", "low", "high", "box", "dots", "values", "interval", "thin"];

const numbers = (text) => (text ? text.split(" ").map(Number) : []);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
const asText = (text) => text.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`); // Plotly reads tags

let loading;
function plotly() {
  loading ??= (async () => {
    const packed = atob(document.getElementById("plotly").textContent);
    const bytes = new Uint8Array(packed.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
    const source = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
    document.head.append(Object.assign(document.createElement("script"), { textContent: source }));
    return window.Plotly;
  })();
  return loading;
}

// The series that are not hidden. Where each point is an algorithm's, the hidden points are gaps.
function shownSeries(plot, hidden) {
  let x;
  return plot.series.flatMap((series) => {
    x = series.x ?? x;
    const [label, colour, marker, dash] = series.style, of = series.of ?? [];
    const own = { label, colour, marker, dash, note: series.note };
    for (const name of LISTS) own[name] = numbers(name === "x" ? x : series[name]);
    if (of.length ? of.every((name) => hidden.has(name)) : hidden.has(label)) return [];
    for (const name of ["y", "low", "high"]) own[name] = own[name].map((v, i) => (hidden.has(of[i]) ? NaN : v));
    return [own];
  });
}

// Fits an axis to some values. On a logarithmic one, `floor` stands for all that are not positive.
function fit(scale, choices, values) {
  values = values.filter(Number.isFinite);
  const wanted = { log: true, linear: false }[choices[scale.control]] ?? scale.logarithmic;
  const positive = values.filter((v) => v > 0), lowest = least(values);
  const log = wanted && positive.length > 0 && (scale.errors || lowest >= 0);
  const [start, end] = log ? [least(positive), most(positive)].map(Math.log10) : [lowest, most(values)];
  const zero = log && lowest <= 0 ? (lowest < 0 ? "≤ 0" : "0") : "";
  const floor = zero ? Math.floor(start - 0.12 * (end - start) - 0.1) : start - 2 * (end - start + 1);
  const first = zero ? floor : start;
  const margin = 0.05 * (end - first || Math.abs(end) || 20);
  return {
    log, zero, floor,
    label: scale.label + (wanted && !log ? " (linear: not positive)" : ""),
    range: values.length ? [first - margin, end + margin] : [0, 1],
    drawn: (v) => (!Number.isFinite(v) ? null : log ? Math.max(v, 10 ** floor) : v),
    at: (v) => (log ? Math.max(Math.log10(Math.max(v, 0)), floor) : v),
  };
}

// An axis whose ends do not depend on the algorithms shown.
function fixed(scale, choices, values = []) {
  const start = scale.start || (choices[scale.control] === "log" ? least(values) : 0);
  const axis = fit(scale, choices, [start, scale.end]), [a, b] = [start, scale.end].map(axis.at);
  return { ...axis, range: [a - scale.margin * (b - a), b + scale.margin * (b - a)] };
}

// The rule of `focus` in figures/line_plot.py.
function focus(plot, choices, series) {
  const curves = series
    .map((s) => s.x.map((x, i) => [x, s.y[i]]).filter(([, y]) => Number.isFinite(y)))
    .filter((points) => points.length);
  const finals = curves.map((points) => points.at(-1)[1]);
  let axis;
  for (const share of RULES.skipped) {
    const rests = curves.map((points) =>
      points.filter(([x], i) => x >= share * plot.x.end || i === points.length - 1).map(([, y]) => y));
    const ends = [least, most, (rest) => least(rest.filter((y) => y > 0))];
    axis = fit(plot.y, choices, [...finals, ...ends.map((end) => median(rests.map(end)))]);
    const spread = most(finals.map(axis.at)) - least(finals.map(axis.at));
    if (!spread || spread >= RULES.finals * (axis.range[1] - axis.range[0])) break;
  }
  return axis;
}

function axisLayout(scale, axis) {
  const ticks = {
    counts: { exponentformat: "SI" },
    shares: { tickformat: ".2~%" },
    ranks: { dtick: Math.ceil(Math.abs(scale.end - scale.start) / 10) },
    names: { tickvals: scale.names.map((_, i) => i), ticktext: scale.names.map(asText) },
  }[scale.kind];
  return {
    title: { text: asText(axis.label), standoff: 6, font: { size: 11 } },
    type: axis.log ? "log" : "linear", range: [...axis.range], exponentformat: "power", minorloglabels: "complete",
    automargin: true, zeroline: false, showline: true, ticks: "outside", linecolor: MUTED, gridcolor: FAINT, ...ticks,
  };
}

// The rules across an axis: its marked values, and the place of zero on a logarithmic one.
function rules(name, axis, marks) {
  const other = name === "x" ? "y" : "x";
  const lines = [...marks, [axis.zero ? 0 : null, FAINT]].filter(([value]) => Number.isFinite(value));
  const shapes = lines.map(([value, color]) => ({
    type: "line", layer: "below", line: { color, width: 1, dash: "dash" },
    [`${name}0`]: axis.drawn(value), [`${name}1`]: axis.drawn(value),
    [`${other}ref`]: "paper", [`${other}0`]: 0, [`${other}1`]: 1,
  }));
  const side = name === "x" ? { yanchor: "top", yshift: -5, height: 18 } : { xanchor: "right", xshift: -5, align: "right", height: 16 };
  const zero = { [name]: axis.floor, [other]: 0, [`${other}ref`]: "paper", text: axis.zero, ...side };
  return { shapes, annotations: axis.zero ? [{ ...zero, showarrow: false, bgcolor: "#fff", width: 38 }] : [] };
}

function linePlot(plot, series, choices, width) {
  const x = fixed(plot.x, choices, series.flatMap((s) => s.x));
  const values = series.flatMap((s) => (plot.x.kind === "names" ? [...s.y, ...s.low, ...s.high] : s.y));
  const y = plot.focused ? focus(plot, choices, series) : plot.y.control ? fit(plot.y, choices, values) : fixed(plot.y, choices);
  const bands = series.map((s) => {
    const known = s.low.map((_, i) => i).filter((i) => Number.isFinite(s.low[i] + s.high[i]));
    const outline = [...known.map((i) => [s.x[i], s.low[i]]), ...known.reverse().map((i) => [s.x[i], s.high[i]])];
    return {
      x: outline.map(([v]) => v), y: outline.map(([, v]) => y.drawn(v)), legendgroup: s.label, showlegend: false,
      mode: "none", fill: "toself", fillcolor: s.colour + (series.length > 10 ? "10" : "26"), hoverinfo: "skip",
    };
  });
  const lines = series.map((s, index) => ({
    name: asText(s.note ? `${s.label} (${s.note})` : s.label), legendgroup: s.label, legendrank: index, showlegend: !!s.label,
    x: s.x, y: s.y.map(y.drawn), customdata: s.y, hovertemplate: "%{x}: %{customdata}", mode: "lines+markers",
    line: { color: s.colour, width: 1.8, dash: s.dash.map((length) => `${2 * length}px`).join() || "solid" },
    marker: { symbol: SYMBOLS[s.marker], size: 7, maxdisplayed: plot.x.kind === "names" ? 0 : 4 + (index % 3) },
  }));
  const beside = width > 470, longest = most(lines.map((line) => line.name.length));
  const below = 20 * Math.ceil(series.length / Math.max(1, Math.floor(width / (7 * longest + 55))));
  const legend = beside ? {} : { orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom", maxheight: 1000 };
  return [[...bands.filter((band) => band.x.length), ...lines.reverse()], {
    xaxis: { ...axisLayout(plot.x, x), showgrid: false }, yaxis: axisLayout(plot.y, y),
    legend: { itemclick: "toggleothers", itemdoubleclick: "toggle", tracegroupgap: 0, ...legend },
    height: beside ? Math.max(345, 20 * series.length + 110) : 310 + below,
    ...rules("y", y, [[plot.y.mark, MUTED]]),
  }];
}

function rowPlot(plot, series, choices) {
  const values = series.flatMap((s) => [...s.box, ...s.dots, ...s.values, ...s.interval, ...s.thin]);
  const ruled = plot.x.control ? [] : [plot.x.mark, plot.limit];
  const x = plot.x.kind === "ranks" ? fixed(plot.x, choices) : fit(plot.x, choices, [...values, ...ruled]);
  const step = (x.range[1] - x.range[0]) / RULES.bins;
  const edge = (bin) => (x.log ? 10 ** (x.range[0] + bin * step) : x.range[0] + bin * step);
  const traces = series.flatMap((s, row) => {
    const own = { name: asText(s.label), hoverinfo: "skip", mode: "lines" };
    const shape = (points) => ({
      ...own, x: points.map(([v]) => x.drawn(v)), y: points.map(([, v]) => row + v),
      fill: "toself", fillcolor: `${s.colour}4d`, line: { color: s.colour, width: 1 },
    });
    const rectangle = (a, b, top, bottom) => [[a, bottom], [a, top], [b, top], [b, bottom], [a, bottom]];
    const stroke = (ends, width, drop = 0, color = s.colour) =>
      ({ ...own, x: ends.map(x.drawn), y: ends.map(() => row + drop), line: { color, width } });
    const points = (at, size, symbol = SYMBOLS[s.marker]) => ({
      ...own, x: at.map(x.drawn), y: at.map(() => row), customdata: at, mode: "markers", hoverinfo: "all",
      hovertemplate: "%{customdata}", marker: { color: s.colour, size, symbol, line: { color: s.colour, width: symbol === "line-ns" ? 2.5 : 0 } },
    });
    const counts = Array(RULES.bins).fill(0);
    for (const value of s.values) counts[Math.floor((x.at(value) - x.range[0]) / step)]++;
    const bars = counts.flatMap((n, bin) => (n ? rectangle(edge(bin), edge(bin + 1), 0.4 - (0.85 * n) / most(counts), 0.4) : []));
    const [low, first, middle, third, high] = s.box;
    const box = s.box.length ? [shape(rectangle(first, third, -0.32, 0.32)), stroke([low, first, NaN, third, high], 1), points([middle], 10, "line-ns")] : [];
    const all = [...box, shape(bars), stroke(s.thin, 1, 0.3, MUTED), stroke(s.interval, 2.8), points(s.dots, 5), points(s.interval.slice(1, 2), 8)];
    return all.filter((trace) => trace.x.length);
  });
  const name = (s) => asText(s.label) + (s.note ? `<br><span style="color:${ALERT};font-size:9px">${asText(s.note)}</span>` : "");
  return [traces, {
    xaxis: axisLayout(plot.x, x), showlegend: false,
    yaxis: {
      range: [series.length - 0.4, -0.6], tickvals: series.map((_, row) => row), ticktext: series.map(name),
      fixedrange: true, automargin: true, showgrid: false, zeroline: false, ticklabelstandoff: 5,
    },
    height: (series.some((s) => s.note) ? 30 : 22) * Math.max(series.length, 3) + 100,
    ...rules("x", x, [[plot.x.mark, MUTED], [plot.limit, ALERT]]),
  }];
}

// Draws one plot into `node`. `hidden` has the names of the algorithms to leave out.
async function draw(node, plot, title, hidden, choices) {
  const library = await plotly(), width = node.clientWidth;
  const [traces, layout] = (plot.y ? linePlot : rowPlot)(plot, shownSeries(plot, hidden), choices, width);
  const touch = matchMedia("(pointer: coarse)").matches; // where a drag must scroll the page
  await library.newPlot(node, traces, {
    ...layout, width, margin: { t: 50, r: 14, b: 40, l: 20 }, hovermode: "closest", dragmode: touch ? false : "zoom",
    title: { text: asText(plot.title || title), x: 0.01, y: 1, yanchor: "top", pad: { t: 8 }, font: { size: 12.5, weight: "bold" } },
    font: { family: "DejaVu Sans, Verdana, Arial, sans-serif", size: 11, color: INK },
    modebar: { bgcolor: "transparent", color: "#9aa5b1", activecolor: INK },
  }, {
    displaylogo: false, displayModeBar: true, showTips: false, typesetMath: false, doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
  });
}
