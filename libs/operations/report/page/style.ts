import { Markup } from './markup';

/** `footer` goes at the foot of each printed page, and holds no text of a user's. */
export function style(footer: string): Markup {
  return new Markup(`
@page { size: A4 landscape; margin: 13mm 12mm 15mm;
  @bottom-left { content: "${footer}"; font: 7pt sans-serif; color: #55606e; }
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 7pt sans-serif; color: #55606e; } }
* { box-sizing: border-box; }
html { font: 14px/1.4 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #17212f; background: #fff; }
body { max-width: 1280px; margin: 0 auto; padding: 24px; }
h1 { font-size: 1.8rem; margin: 0 0 .8rem; }
h2 { font-size: 1.2rem; margin: 1.8rem 0 .2rem; padding-bottom: .2rem; border-bottom: 1.5px solid #14263f; }
p { margin: .3rem 0 .6rem; }
a { color: inherit; text-decoration: none; }
a:hover { text-decoration: underline; }
h2, .about { break-after: avoid; }
.about, .small, dt { color: #55606e; }
.small { font-size: .92rem; }
.caution { border-left: 3px solid #b26a00; background: #fcf1d6; padding: .3rem .6rem; }
.cover { display: grid; grid-template-columns: 3fr 2fr; gap: 3rem; }
.cover h2 { margin-top: 1.2rem; }
.cover > div > h2:first-child { margin-top: 0; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3rem 1.2rem; margin: .5rem 0 .8rem; }
dd { margin: 0; overflow-wrap: anywhere; }
code { font: .92em ui-monospace, Consolas, monospace; }
table { width: 100%; border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; }
table + table { margin-top: 1.2rem; }
th, td { padding: .2rem .45rem; text-align: left; vertical-align: top; border-bottom: .5px solid #cfd6df; }
thead th { vertical-align: bottom; background: #eef1f5; }
tr, figure { break-inside: avoid; }
td.time, td.figure, td.event { white-space: nowrap; }
td.text { overflow-wrap: break-word; max-width: 12rem; }
td.short { white-space: nowrap; }
td.prose { white-space: pre-line; overflow-wrap: anywhere; min-width: 9rem; }
.figure, .event { text-align: right; }
.figure + :not(.figure, .event) { padding-left: 1.3rem; }
.closes { width: auto; }
.closes td, .closes th { padding: .05rem .7rem .05rem .45rem; }
.closes sup { display: inline-block; width: 0; line-height: 0; color: #8a5200; }
.charts { display: grid; grid-template-columns: repeat(4, 1fr); gap: .8rem 1.4rem; margin-top: 1rem; }
figure { margin: 0; }
figcaption { font-weight: 600; overflow-wrap: anywhere; }
svg { display: block; width: 100%; font-size: 9px; }
svg text { fill: #55606e; }
polyline { fill: none; stroke: #1a55a3; stroke-width: 1.1; stroke-linejoin: round; }
.rule { stroke: #cfd6df; stroke-width: .6; }
.only { fill: #1a55a3; }
.published { fill: none; stroke: #b26a00; stroke-width: .9; }
@media screen { section { overflow-x: auto; } }
@media screen and (max-width: 800px) { .cover { display: block; } .charts { grid-template-columns: 1fr 1fr; } }
@media print {
  html { font-size: 8.5pt; print-color-adjust: exact; }
  body { max-width: none; padding: 0; }
  header { font-size: 1.15rem; break-after: page; }
  header table { font-size: 1.1rem; }
  #levels h2 { margin-top: 0; }
}
`);
}
