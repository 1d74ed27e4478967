import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { formatNumber, formatPercent } from "../../text/numbers.ts";
import { html, Markup, sentence, visible } from "../html.ts";
import { COLOURS } from "../style.ts";
import type { Bars, Chart, Comparison, Histogram, Positions, Scatter, Strips } from "./chart.ts";
import { scaleOf } from "./scale.ts";

/** The size for which charts are laid out, in pixels. A page scales them to fit. */
const [WIDTH, HEIGHT] = [340, 190];
/** The height of a bar or a strip, and the room for the labels at its left. */
const BAND = { height: 23, margin: 112, labelLength: 17 };
const BINS = 32;
/** The most ordinary rows that are drawn as dots. */
const DOTS = 400;

const ORDINARY = { fill: COLOURS.ordinary, fillOpacity: 0.55, r: 2 };
const MARKED = { fill: COLOURS.wrong, stroke: "white", strokeWidth: 0.8, r: 4 };

/** A chart as a figure with inline SVG. */
export function figure(chart: Chart): Markup {
  const caption = sentence(chart.caption);
  const svg = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html"),
    className: "chart",
    width: WIDTH,
    height: HEIGHT,
    marginRight: 14,
    marginTop: 10,
    marginBottom: 36,
    ...layoutOf(chart),
  });
  // The page has its own styles, and a hundredth of a pixel is precise enough.
  const source = String(svg).replace(/<style>.*?<\/style>/s, "")
    .replace(/<[^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, "$1"));
  return html`
    <figure>
      <div aria-hidden="true">${new Markup(source)}</div>
      <figcaption>${caption}</figcaption>
    </figure>
  `;
}

function layoutOf(chart: Chart): Plot.PlotOptions {
  switch (chart.kind) {
    case "histogram":
      return histogram(chart);
    case "scatter":
      return scatter(chart);
    case "strips":
      return strips(chart);
    case "bars":
      return bars(chart);
    case "positions":
      return positions(chart);
    case "comparison":
      return chart.ranges ? comparedRanges(chart) : comparedLevels(chart);
  }
}

/** An axis with a band for each label. Two labels may look alike, so bands go by their index. */
function bandsOf(labels: readonly string[]): Plot.PlotOptions {
  const tickFormat = (index: number): string =>
    visible(labels[index], BAND.labelLength) || "(empty)";
  return {
    marginLeft: BAND.margin,
    y: {
      type: "band",
      domain: [...labels.keys()],
      label: null,
      tickSize: 0,
      padding: 0.2,
      tickFormat,
    },
  };
}

function histogram({ axis, values, marked }: Histogram): Plot.PlotOptions {
  const { options, forward, inverse } = scaleOf(axis, values, marked);
  const [low, high] = [...options.domain!].map(forward);
  const width = (high - low) / BINS || 1;
  const bins = [
    ...Map.groupBy(
      values,
      (value) => Math.min(BINS - 1, Math.floor((forward(value) - low) / width)),
    ),
  ];
  const tallest = Math.max(1, ...bins.map(([, members]) => members.length));
  return {
    height: HEIGHT - 30,
    marginLeft: 14,
    x: { ...options, labelAnchor: "center" },
    y: { axis: null, domain: [0, tallest] },
    marks: [
      Plot.rectY(bins, {
        x1: ([bin]) => inverse(low + bin * width),
        x2: ([bin]) => inverse(low + (bin + 1) * width),
        // A bin that holds anything stays visible.
        y: ([, members]) => Math.max(members.length, tallest / 80),
        fill: COLOURS.ordinary,
        insetRight: 0.5,
      }),
      Plot.ruleY([0], { stroke: COLOURS.rule }),
      Plot.ruleX(new Set(marked), { y1: 0, y2: tallest / 3, stroke: COLOURS.wrong }),
      Plot.dotX(new Set(marked), { y: tallest / 3, ...MARKED }),
    ],
  };
}

function scatter({ x, y, points, marked, diagonal }: Scatter): Plot.PlotOptions {
  const dots = points.slice(0, DOTS);
  const [xScale, yScale] = [x, y].map((axis, side) => {
    const along = (some: Scatter["points"]): number[] =>
      some.flatMap((point) => diagonal ? point : point[side]);
    return scaleOf(axis, along(dots), along(marked)).options;
  });
  const ends = [...xScale.domain!].map((end) => [end, end]);
  return {
    marginLeft: 52,
    marginTop: 24,
    // Dates take two lines, and the caption names their column.
    x: { ...xScale, labelAnchor: "center", ...x.role === "datetime" && { label: null } },
    y: { ...yScale, grid: true, tickSize: 0 },
    marks: [
      diagonal ? Plot.line(ends, { stroke: COLOURS.rule }) : null,
      Plot.dot(dots, ORDINARY),
      Plot.dot(marked, MARKED),
    ],
  };
}

function strips({ axis, groups, marked }: Strips): Plot.PlotOptions {
  const dots = groups.flatMap(({ values }, band) =>
    values.slice(0, DOTS / groups.length).map((value) => [value, band])
  );
  return {
    ...bandsOf(groups.map(({ label }) => label)),
    height: 46 + BAND.height * groups.length,
    x: {
      ...scaleOf(axis, dots.map(([value]) => value), [marked]).options,
      labelAnchor: "center",
      grid: true,
    },
    marks: [Plot.dot(dots, { ...ORDINARY, r: 3 }), Plot.dot([[marked, 0]], MARKED)],
  };
}

function bars({ bars }: Bars): Plot.PlotOptions {
  const widest = Math.max(...bars.map(({ share }) => share)) || 1;
  const channels = {
    x: ({ share }: Bars["bars"][number]) => Math.max(share, widest / 100),
    y: (_: unknown, band: number) => band,
  };
  return {
    ...bandsOf(bars.map(({ label }) => label)),
    ...{ height: 8 + BAND.height * bars.length, marginTop: 4, marginBottom: 4, marginRight: 44 },
    x: { axis: null },
    color: { type: "identity" },
    marks: [
      Plot.barX(bars, {
        ...channels,
        fill: ({ marked }) => marked ? COLOURS.wrong : COLOURS.ordinary,
      }),
      Plot.text(bars, {
        ...channels,
        text: ({ share }) => share > 0 ? formatPercent(share) : "none",
        textAnchor: "start",
        dx: 4,
      }),
    ],
  };
}

function positions({ rows, marked }: Positions): Plot.PlotOptions {
  const tickFormat = (row: number): string => Number.isInteger(row) ? formatNumber(row) : "";
  return {
    ...{ height: 76, marginLeft: 14, marginRight: 26 },
    x: {
      domain: [0, Math.max(rows, ...marked)],
      label: "row",
      labelAnchor: "center",
      labelArrow: false,
      ticks: 4,
      tickFormat,
    },
    marks: [
      Plot.frame({ fill: COLOURS.panel }),
      Plot.ruleX(marked, { stroke: COLOURS.wrong, strokeWidth: 1.5 }),
    ],
  };
}

function comparedRanges({ bins }: Comparison): Plot.PlotOptions {
  const ticks = [
    ...new Set([0, 0.33, 0.67, 1].map((part) => Math.round(part * (bins.length - 1)))),
  ];
  const steps = [...bins, bins[bins.length - 1]];
  const x = (_: unknown, index: number): number => index;
  return {
    marginBottom: 24,
    x: { ticks, label: null, tickFormat: (index) => visible(bins[index].label, BAND.labelLength) },
    y: { grid: true, tickSize: 0, ticks: 4, label: null, tickFormat: formatPercent },
    marks: [
      Plot.areaY(steps, {
        x,
        y: "before",
        curve: "step-after",
        fill: COLOURS.ordinary,
        fillOpacity: 0.7,
      }),
      Plot.line(steps, {
        x,
        y: "after",
        curve: "step-after",
        stroke: COLOURS.accent,
        strokeWidth: 2,
      }),
    ],
  };
}

function comparedLevels({ bins }: Comparison): Plot.PlotOptions {
  const y = (_: unknown, band: number): number => band;
  const half = BAND.height / 2;
  return {
    ...bandsOf(bins.map(({ label }) => label)),
    ...{ height: 34 + 1.3 * BAND.height * bins.length, marginBottom: 24 },
    x: { grid: true, ticks: 4, label: null, tickFormat: formatPercent },
    marks: [
      Plot.barX(bins, { x: "before", y, insetBottom: half, fill: COLOURS.ordinary }),
      Plot.barX(bins, { x: "after", y, insetTop: half, fill: COLOURS.accent }),
    ],
  };
}
