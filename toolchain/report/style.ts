import { DANGER, GRID, INK, KERNEL, LOST, MUTED, OUTSIDE, SLACK, SUSPENDED } from "./colours";

export const STYLE = `
* { box-sizing: border-box }
body { margin: 0; background: #f4f6f9; color: ${INK}; font: 14px/1.45 system-ui, sans-serif }
main { max-width: 1240px; margin: auto; padding: 20px 20px 40px }
h1 { margin: 0; font-size: 21px }
h1, li, td:first-child, h3 { overflow-wrap: anywhere }
h2 { margin: 0; font-size: 16px }
h3 { margin: 0; font-size: 13px }
p { margin: 0 }
.note, th, .card h2, .legend { color: ${MUTED}; font-size: 12.5px; font-weight: 400 }
.bad { color: ${LOST} }
.cards { display: flex; flex-wrap: wrap; gap: 12px; margin-top: 12px }
.card { flex: 1 1 150px }
.card:nth-child(3) { flex-basis: 280px }
.card:last-child { flex-basis: 440px }
.card, section { padding: 12px 16px; background: white; border: 1px solid #dfe3ea; border-radius: 8px }
section, footer { margin-top: 12px }
.figure { font-size: 25px; font-weight: 600 }
.heading, .legend, .tools { display: flex; flex-wrap: wrap; gap: 4px 14px; align-items: center }
.heading { justify-content: space-between; margin-bottom: 6px }
.tools { gap: 5px }
button, input, select { font: inherit; font-size: 12.5px; color: inherit; background: white; border: 1px solid #c9cfd9; border-radius: 5px }
button, select { padding: 2px 9px; cursor: pointer }
button:hover:enabled { background: ${GRID} }
button:disabled { opacity: .4; cursor: default }
input { width: 6em; padding: 0 5px }
.figure small { font-size: 12.5px; font-weight: 400; white-space: nowrap }
.card input { margin-top: 2px }
h2.second { margin: 12px 0 4px }
#volts, #extra { width: 4.4em }
#go-to { padding: 2px 5px; width: 7em }
.legend i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; vertical-align: -1px; border-radius: 2px }
.legend :is(.deadline, .zone, .worst) { height: 0; width: 18px; vertical-align: 3px; border-top: 2px solid ${DANGER}; border-radius: 0 }
.legend .deadline { border-top: 1px solid ${INK} }
.legend .zone { border-top-style: dashed }
.legend .pause { width: 8px; height: 8px; background: ${SUSPENDED}; rotate: 45deg; border-radius: 0; vertical-align: 0 }
.kernel { background: ${KERNEL}; color: white }
.outside { background: ${OUTSIDE}; color: white }
.slack { background: ${SLACK} }
.legend .slack { outline: 1px solid #d9d3c1; outline-offset: -1px }
#colours { display: contents }
.uplot { font-family: inherit }
.u-select { background: #2c7fb833 }
.u-over { cursor: crosshair; touch-action: pan-y pinch-zoom; user-select: none }
#task-charts h3 { margin: 2px 0 0 64px }
.lane { display: grid; grid-template-columns: 150px 1fr 290px; gap: 10px; align-items: center; margin-top: 3px }
.lane > bdi { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; text-align: left }
.track { position: relative; height: 20px; background: #f4f6f9 }
.track > * { position: absolute; height: 100%; min-width: 1px; overflow: hidden; font-size: 11px; line-height: 20px; text-align: center }
.track > .zone { background: repeating-linear-gradient(135deg, ${DANGER}30 0 3px, transparent 3px 7px); border-left: 1px solid ${DANGER} }
.ruler { display: flex; justify-content: space-between }
#frame p { margin-bottom: 6px; scroll-margin: 12px }
#zone-note, #by-task { margin-top: 10px }
#battery-fault { white-space: normal }
input[aria-invalid="true"] { outline: 2px solid ${LOST} }
.scroll { overflow-x: auto }
table { width: 100%; margin-top: 4px; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 5px 8px; text-align: right; border-bottom: 1px solid ${GRID} }
td + td { white-space: nowrap }
:is(th, td):first-child { min-width: 8em; padding-left: 0; text-align: left }
.bar { display: inline-block; width: min(170px, 11vw); height: 10px; background: #f4f6f9 }
.bar i { display: block; height: 100% }
.share { display: inline-block; width: 4.2em }
ul { margin: 0; padding: 0; list-style: none }
li { padding: 5px 0; border-top: 1px solid ${GRID} }
#losses li { display: grid; grid-template-columns: 9em 1fr; gap: 10px; align-items: start }
@media (max-width: 700px) {
  main { padding: 12px 8px 24px }
  .card, section { padding: 10px }
  .lane { grid-template-columns: 80px 1fr; gap: 0 8px }
  .lane > :last-child { grid-column: 2 }
  #losses li { grid-template-columns: 1fr; justify-items: start; gap: 4px }
  .bar { display: none }
  th, td { padding: 5px 4px }
  :is(th, td):first-child { min-width: 6em }
}
@media (pointer: coarse) { button, select, input { min-width: 36px; min-height: 36px } }
@media print { .tools { display: none } section { break-inside: avoid } * { print-color-adjust: exact } }
`;
