export const STYLES = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #ffffff; --inset: #f4f6f9; --line: #e3e7ed; --edge: #c5cdd8;
  --text: #1c2330; --muted: #5f6b7c; --faint: #a3adbb;
  --blue: #2f6fde; --pale-blue: #a9c6f7; --green: #1a7f4b; --pale-green: #e3f6ea;
  --amber: #b45f06; --bright-amber: #f2a007; --red: #cf2e3b; --purple: #8250df; --teal: #0e8390;
  --pink: #c2397f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f131a; --card: #171c25; --inset: #1d2430; --line: #29313e; --edge: #445064;
    --text: #e3e8f0; --muted: #98a4b6; --faint: #5d697b;
    --blue: #5c97f7; --pale-blue: #31517f; --green: #52c788; --pale-green: #163326;
    --amber: #f2b13f; --bright-amber: #f2b13f; --red: #f7707a; --purple: #b08cf9; --teal: #45c1cf;
    --pink: #f081b8;
  }
}

* { box-sizing: border-box; }
body {
  display: grid; grid-template: auto minmax(0, 1fr) / 220px minmax(0, 1fr); height: 100vh; margin: 0;
  background: var(--page); color: var(--text);
  font: 13px/1.45 system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif;
}
code, pre { font: 12px/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace; }
a { color: var(--blue); text-decoration: none; }
b { font-weight: 600; }
.note { color: var(--muted); font-size: 12px; }
p.note { margin: 8px 16px 12px; }
.none { color: var(--faint); }
.warning { color: var(--amber); font-weight: 600; }
.error { color: var(--red); }

.succeeded { --look: var(--green); }
.running { --look: var(--blue); }
.failed { --look: var(--red); }
.cancelled { --look: var(--muted); }
.hue-0 { --look: var(--purple); }
.hue-1 { --look: var(--teal); }
.hue-2 { --look: var(--pink); }
.badge, .loop span {
  padding: 1px 9px; border-radius: 10px; color: var(--look); font-size: 11px; font-weight: 600;
  background: color-mix(in srgb, var(--look) 14%, transparent); vertical-align: middle;
}
.dot { width: 8px; height: 8px; border-radius: 50%; background: var(--look); }
.gauge { display: block; width: 100%; height: 5px; fill: var(--line); }
.gauge .level { fill: var(--look, var(--blue)); }

.top {
  grid-column: 1 / -1; display: flex; align-items: center; gap: 14px; padding: 0 20px 0 16px;
  background: var(--card); border-bottom: 1px solid var(--line); white-space: nowrap;
}
.brand { display: flex; align-items: center; gap: 8px; flex: 0 1 200px; font-size: 15px; font-weight: 700; }
.top nav { display: flex; flex: 1; }
.top nav a { padding: 12px 14px 10px; border-bottom: 2px solid transparent; color: var(--muted); }
.top nav a[aria-current='true'] { border-color: #e8590c; color: var(--text); font-weight: 600; }
.app { overflow: hidden; text-overflow: ellipsis; }
.app code { margin-left: 6px; color: var(--muted); }

.jobs { overflow-y: auto; padding: 8px; background: var(--card); border-right: 1px solid var(--line); }
.jobs a {
  display: grid; grid-template-columns: 8px minmax(0, 1fr) auto; align-items: center; gap: 1px 8px;
  padding: 7px 8px; border-radius: 7px; color: inherit;
}
.jobs a:hover { background: var(--inset); }
.jobs a[aria-current='true'] { background: color-mix(in srgb, var(--blue) 12%, transparent); }
.jobs .name, .jobs code { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.jobs code, .jobs .gauge { grid-column: 2 / -1; }
.jobs code, .jobs .time { color: var(--muted); font-size: 11px; }

main { overflow-y: auto; padding: 16px 20px; }
h1 { margin: 0; font-size: 18px; font-weight: 650; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 13px; font-weight: 650; white-space: nowrap; }
#notice { margin-top: 20vh; color: var(--muted); text-align: center; }
#summary { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 10px 24px; margin-bottom: 14px; }
#summary p { margin: 2px 0 0; color: var(--muted); overflow-wrap: anywhere; }
#summary code { color: var(--text); }
dl { display: flex; flex-wrap: wrap; gap: 6px 26px; margin: 2px 4px 0 0; }
dt { color: var(--muted); font-size: 11px; font-weight: 400; }
dd { margin: 0; font-size: 16px; font-weight: 600; }

section { margin-bottom: 14px; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
section header { display: flex; justify-content: space-between; align-items: baseline; gap: 20px; padding: 10px 16px 4px; }
section header a { font-size: 12px; }
.scrolls { overflow-x: auto; padding-bottom: 6px; }
table { width: 100%; border-collapse: collapse; white-space: nowrap; }
th { color: var(--muted); font-size: 11px; font-weight: 400; text-align: left; }
th, td { padding: 4px 7px; }
tr > :first-child { padding-left: 16px; }
tr > :last-child { padding-right: 16px; }
thead, .list tr:not(:last-child) { border-bottom: 1px solid var(--line); }
tbody tr:hover { background: var(--inset); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.wraps { width: 60%; white-space: normal; overflow-wrap: anywhere; }
.list td { padding-block: 7px; }
.share { width: 90px; min-width: 90px; }

.timeline td { font-size: 12px; }
.timeline svg { display: block; }
.stage-name { max-width: 230px; overflow: hidden; text-overflow: ellipsis; }
.stage-name b { display: inline-block; min-width: 14px; }
.track { width: 100%; min-width: 200px; overflow: hidden; padding-inline: 12px; }
.axis { fill: var(--muted); }
.lanes { overflow: visible; }
.lanes line { stroke: var(--line); }
.lanes rect { stroke: var(--card); stroke-width: 0.5; }
#timeline .succeeded { --look: var(--blue); }
#timeline .running { --look: var(--pale-blue); }
#timeline .straggler { --look: var(--bright-amber); }
#timeline rect { fill: var(--look); }
.remark { position: relative; color: var(--amber); font-size: 11px; white-space: normal; }
.legend { color: var(--muted); font-size: 11px; }
.legend span::before {
  content: ''; display: inline-block; width: 8px; height: 8px; margin: 0 5px 0 12px;
  border-radius: 2px; background: var(--look);
}

.plan tbody::before { content: ''; display: block; height: 4px; }
.plan td { height: 23px; padding-block: 0; font-size: 12px; }
.operator { width: 100%; min-width: 320px; max-width: 0; }
.operator div { display: flex; align-items: center; height: 23px; overflow: hidden; }
.operator code { overflow: hidden; margin-left: 7px; color: var(--muted); font-size: 11px; text-overflow: ellipsis; }
.operator em {
  margin-left: 7px; padding: 0 6px; border: 1px solid var(--line); border-radius: 8px;
  font-size: 10px; font-style: normal;
}
.operator i { position: relative; flex: none; width: 13px; height: 100%; }
.operator i::before, .operator i::after { position: absolute; top: 0; left: 3px; border: 0 solid var(--edge); }
.operator :is(.fork, .pass)::before { content: ''; height: 100%; border-left-width: 1px; }
.operator :is(.fork, .last)::after { content: ''; width: 7px; height: 50%; border-width: 0 0 1px 1px; }
.loop { text-align: center; }
.loop span { padding-inline: 7px; }

.failures { margin: 0; padding: 0 16px 4px; list-style: none; font-size: 12px; }
.failures li { margin-top: 6px; }
.failures pre {
  margin: 3px 0 0; padding: 7px 10px; border-radius: 6px; background: var(--inset);
  white-space: pre-wrap; overflow-wrap: anywhere;
}
.failures .fatal { background: color-mix(in srgb, var(--red) 10%, transparent); color: var(--red); }

.lineage { display: block; margin: 6px auto 8px; padding: 0 14px; box-sizing: content-box; font-family: inherit; }
.lineage.fits { max-width: calc(100% - 28px); height: auto; }
.lineage .paper, .link rect, .rdd rect { fill: var(--card); }
.stage rect { fill: var(--inset); stroke: var(--line); }
.rdd rect { stroke: var(--edge); }
.rdd text { fill: var(--text); }
.stage text, .lineage .facts { fill: var(--muted); }
.cached rect { fill: var(--pale-green); stroke: var(--green); }
.cached .facts { fill: var(--green); }
.link.narrow { color: var(--faint); }
.link.shuffle { color: var(--purple); }
.link.broadcast { color: var(--blue); }
.link.cache { color: var(--green); }

@media (max-width: 1240px) {
  .stage-name { max-width: 150px; }
}
@media (max-width: 760px) {
  body { grid-template: auto auto minmax(0, 1fr) / minmax(0, 1fr); }
  .jobs { max-height: 22vh; border-bottom: 1px solid var(--line); }
  .app { display: none; }
}
`;
