/** The colours that the page and its charts share. Each text colour has a contrast of 4.5 or more. */
export const COLOURS = {
  ink: "#1c2430",
  muted: "#5b6675",
  rule: "#d5dae1",
  panel: "#f3f5f8",
  ordinary: "#9aa8ba",
  accent: "#1f5fa8",
  wrong: "#b9281e",
  right: "#17683a",
} as const;

const { ink, muted, rule, panel, accent, wrong, right } = COLOURS;

/** The report's style sheet: for a desk, then a phone, then paper. */
export const STYLE = `
* { box-sizing: border-box; }
html { -webkit-text-size-adjust: 100%; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body {
  max-width: 66rem; margin: 0 auto; padding: 2.5rem 2rem; background: #fff; color: ${ink};
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: break-word;
}
h1 { margin: 0; font-size: 2em; line-height: 1.2; letter-spacing: -0.01em; }
h2 { margin: 2.2em 0 0.3em; font-size: 1.3em; break-after: avoid; }
h3 { margin: 0; font-size: 1.05em; }
section > h3 { margin-top: 1.2em; }
p, ul { margin: 0.4em 0; }
h2 + p { break-after: avoid; margin-bottom: 0.9em; }
a { color: inherit; text-decoration-color: ${rule}; text-underline-offset: 3px; }
a:hover { text-decoration-color: ${accent}; }
.kicker { margin: 0 0 0.3em; color: ${accent}; font-size: 0.8em; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
.lead { font-size: 1.1em; }
.muted, .gap, figcaption, footer, th, dt { color: ${muted}; }
footer { margin-top: 3em; padding-top: 1em; border-top: 1px solid ${rule}; font-size: 0.85em; }

.figures { display: grid; grid-template-columns: repeat(4, 1fr); gap: 0.8em; margin: 1.4em 0 0; }
.figures div { display: flex; flex-direction: column-reverse; justify-content: flex-end; padding: 0.7em 1em; border-radius: 8px; background: ${panel}; }
.figures dd { margin: 0; font-size: 1.7em; font-weight: 650; line-height: 1.25; }
.figures dt { font-size: 0.9em; }
.facts { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 0.2em 1.5em; margin: 0.8em 0 1.2em; }
ul + table { margin-top: 1.2em; }
.facts dd { margin: 0; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.9em; }
th, td { padding: 0.4em 0.6em; text-align: left; vertical-align: baseline; }
th { border-bottom: 1px solid ${ink}; font-size: 0.92em; font-weight: 600; vertical-align: bottom; }
td { border-bottom: 1px solid ${rule}; }
th:first-child, td:first-child { padding-left: 0; }
tr, .rows tbody, article { break-inside: avoid; }
.number { text-align: right; white-space: nowrap; }
.narrow { width: 1%; white-space: nowrap; }
.meter { width: 16%; vertical-align: middle; }
.meter span { display: block; min-width: 2px; height: 0.6em; border-radius: 2px; background: ${wrong}; }
.rows td { border: 0; }
.rows tbody { border-bottom: 1px solid ${rule}; }
.rows .why td { padding-top: 0; color: ${muted}; }
.wide { font-size: 0.85em; }
.wide td, .wide th { padding-inline: 0.45em; }
.short { white-space: nowrap; }

mark, ins, .tag { padding: 0.1em 0.35em; border-radius: 4px; -webkit-box-decoration-break: clone; box-decoration-break: clone; }
mark { background: #fff0c2; color: #6b4400; font-weight: 600; }
mark.wrong { background: #fde3e0; color: ${wrong}; text-decoration: underline; text-underline-offset: 3px; }
mark .gap, ins .gap { color: inherit; }
ins { background: #e0f3e6; color: ${right}; font-weight: 600; text-decoration: none; }
.guess { color: ${muted}; font-style: italic; }
.tag { background: ${panel}; color: ${muted}; font-size: 12px; font-weight: 500; white-space: nowrap; }

article { margin: 1em 0; padding: 1em 1.2em; border: 1px solid ${rule}; border-radius: 8px; }
.beside { display: grid; grid-template-columns: minmax(0, 1fr) 340px; gap: 0.8em 2em; align-items: center; }
.beside > div { align-self: start; }
article tbody:last-child { border-bottom: 0; }
article p { font-size: 0.93em; }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 19em), 1fr)); gap: 1em; margin: 1em 0; }
.cards article { margin: 0; min-width: 0; }
.cards p { font-size: 0.9em; }
figure { margin: 0; }
figcaption { margin-top: 0.3em; font-size: 0.82em; line-height: 1.35; }
.chart { display: block; width: 100%; max-width: 420px; height: auto; overflow: visible; color: ${muted}; font: inherit; font-size: 11px; }
.chart text { white-space: pre; }

@media screen and (max-width: 720px) {
  body { padding: 1.5rem 1rem; }
  h1 { font-size: 1.6em; }
  article { padding: 0.8em; }
  td { overflow-wrap: anywhere; }
  .figures { grid-template-columns: repeat(2, 1fr); }
  .beside { grid-template-columns: minmax(0, 1fr); }
  .meter, .optional, .rows thead, .stacked thead { display: none; }
  .rows, .rows tbody, .stacked, .stacked tbody { display: block; }
  .rows tr, .stacked tr { display: flex; flex-wrap: wrap; gap: 0.2em 1.1em; padding-top: 0.6em; }
  .rows tbody { padding-bottom: 0.6em; }
  .stacked tr { padding-bottom: 0.6em; border-bottom: 1px solid ${rule}; }
  .rows td, .stacked td { width: auto; min-width: 0; padding: 0; border: 0; text-align: left; white-space: normal; }
  .rows .why td { width: 100%; color: ${ink}; }
  .rows td:empty, .stacked td:empty { display: none; }
  td[data-name]::before { content: attr(data-name); display: block; color: ${muted}; font-size: 0.8em; }
}

@page { margin: 16mm 14mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 9.5pt; }
  a { text-decoration: none; }
  .tag { font-size: 7.5pt; }
  .scroll { overflow: visible; }
  .wide { font-size: 0.72em; }
  .beside { grid-template-columns: minmax(0, 1fr) 62mm; column-gap: 1.2em; }
}
`;
