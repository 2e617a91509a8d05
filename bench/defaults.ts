/** The defaults against the paper's policies and schedutil, and what adapting saves. DVS_TRACES names a folder of recordings. */
import { DEFAULT_POLICY, type Policy } from "../firmware/policy";
import { pico } from "../hal/boards/espruino";
import { xscale } from "../hal/boards/xscale";
import { PAPER_POLICY } from "../host-sim/virtual/baselines/paper-policy";
import { tableText } from "../toolchain/cli/results";
import { type Score, scoreOf, together } from "../harness/defaults/score";
import {
  type Family,
  heldOutFamilies,
  madeUpFamilies,
  recordedFamilies,
} from "../harness/defaults/workloads";

/** Of the paper's options, this mix loses the fewest jobs. */
const SAFEST_POLICY: Policy = { ...PAPER_POLICY, pastWorst: "top", growth: DEFAULT_POLICY.growth };

const CONTESTANTS: Record<string, (family: Family) => Score> = {
  defaults: (family) => scoreOf(family, xscale, DEFAULT_POLICY),
  "paper's best": (family) => scoreOf(family, xscale, PAPER_POLICY),
  "paper's safest": (family) => scoreOf(family, xscale, SAFEST_POLICY),
  schedutil: (family) => scoreOf(family, xscale, DEFAULT_POLICY, "schedutil"),
};

function energyAgainst(ours: Score, theirs: Score): string {
  const percent = 100 * (ours.joules / theirs.joules - 1);
  return `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;
}

function againstRivals(recordings: Family[], madeUp: Family[], heldOut: Family[]): string[] {
  const all = [...recordings, ...madeUp, ...heldOut];
  const names = Object.keys(CONTESTANTS);
  const scores = new Map(all.map((family) => [family, names.map((name) => CONTESTANTS[name](family))]));
  const row = (label: string, families: Family[]): string[] => {
    const totals = names.map((_, index) => together(families.map((family) => scores.get(family)![index])));
    const [ours, ...rivals] = totals;
    return [
      label,
      ...rivals.map((rival) => energyAgainst(ours, rival)),
      ...totals.map(({ lost }) => String(lost)),
    ];
  };
  const head = [
    "workload",
    ...names.slice(1).map((name) => `against ${name}`),
    ...names.map((name) => `lost: ${name}`),
  ];
  return [
    "The defaults' modelled energy on xscale against each rival's, and the jobs that each loses",
    tableText(head, [
      ...all.map((family) => row(family.name, [family])),
      row("All", all),
      ...(recordings.length > 0 ? [row("The recordings", recordings)] : []),
      row("The last four, held out", heldOut),
    ]),
  ];
}

function onPico(families: Family[]): string[] {
  return (["off", "on"] as const).map((deepSleep) => {
    const [ours, paper] = [DEFAULT_POLICY, PAPER_POLICY].map((policy) =>
      together(families.map((family) => scoreOf(family, pico, { ...policy, deepSleep }))),
    );
    return `Made-up workloads on pico, deep sleep ${deepSleep}, against the paper's best: ${energyAgainst(ours, paper)}, lost ${ours.lost} against ${paper.lost}`;
  });
}

function adaptation(recordings: Family[]): string[] {
  return (["on", "off"] as const).flatMap((boost) =>
    (["kill", "suspend"] as const).map((overrun) => {
      const counts = (["none", "bound", "shift"] as const).map((adapt) => {
        const policy = { ...DEFAULT_POLICY, boost, overrun, adapt };
        const lost = recordings.map((family) => scoreOf(family, xscale, policy).lost);
        return `${adapt} ${lost.join(" + ")} = ${lost.reduce((sum, each) => sum + each)}`;
      });
      return `  boost ${boost}, ${overrun}: ${counts.join("; ")}`;
    }),
  );
}

export async function measure(): Promise<string[]> {
  const folder = process.env.DVS_TRACES;
  const recordings = folder ? recordedFamilies(folder) : [];
  const [madeUp, heldOut] = [madeUpFamilies(), heldOutFamilies()];
  const growing = recordings.filter(({ name }) => name !== "openvins" && name !== "video");
  return [
    ...againstRivals(recordings, madeUp, heldOut),
    ...onPico([...madeUp, ...heldOut]),
    ...(folder
      ? [`Lost jobs on ${growing.map(({ name }) => name).join(" + ")}`, ...adaptation(growing)]
      : ["Recordings: skipped, since DVS_TRACES is not set"]),
  ];
}
