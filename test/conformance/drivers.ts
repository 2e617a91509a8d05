/* Board code that plays the kernel's part. A line that starts with `@` is for the runner. */

import { type Stops, withSmallKernel } from "../../harness/compiled";

/** Past these counts a test is run on unstopped, or it would take minutes. */
const MOST_SUSPENSIONS = 1000;
const MOST_KILLS = 40;

/** The names are long, so that the minifier cannot hit on them. */
const KERNEL = `var $K,$R,$C,$T,readingsLeft=1e9,isMuted=false,stopsMade=0;
Object.defineProperty(global,"$F",{get:function(){return --readingsLeft<0}});
function reportFailure(kind,text){if(!isMuted)print("@fail",kind,JSON.stringify(""+text).substr(0,200))}
function runJob(job,readings){$K=0;readingsLeft=readings;try{job()}catch(error){if(!$K)reportFailure("threw",error&&error.message||error)}readings-=readingsLeft;readingsLeft=1e9;return readings}
function firstJob(){(0,$T[0])(0)}
function runSuspended(most){var continuation;runJob(firstJob,0);while(continuation=$K)runJob(function(){$R(continuation)},++stopsMade<most?1:1e9)}`;

const DRIVERS = {
  /** Runs to the end, and then is killed at each checkpoint in turn. The harness notices a job that runs on. */
  kill: `var readingsInAll=runJob(firstJob,1e9);isMuted=true;
for(;stopsMade<readingsInAll&&stopsMade<${MOST_KILLS};stopsMade++)runJob(firstJob,stopsMade);$K=0;isMuted=false;`,
  suspend: `runSuspended(${MOST_SUSPENSIONS});`,
  once: "runJob(firstJob,1e9);",
  none: "",
};

export const driven = (harness, code, driver: keyof typeof DRIVERS) =>
  `${KERNEL}\n${harness}\n${code};\n${DRIVERS[driver]}print("@stops",stopsMade);`;

/** For tasks that are machine code, which only the model's chip can run without a whole kernel. */
export const drivenCompiled = (harness, tasks, stops: Stops) =>
  `${/^function reportFailure.*/m.exec(KERNEL)![0]}var isMuted=false;function onThrow(error){reportFailure("threw",error&&error.message||error)}
${harness}\n${withSmallKernel(tasks, 1, stops, 'print("@stops",$stops);')}`;

/** What went wrong in a run, each as "kind text". */
export function readOutput(output) {
  const marked = (mark) =>
    [...output.matchAll(new RegExp(`(?<!")@${mark} ([^\r\n]*)`, "g"))].map((line) => line[1]);
  const failures = marked("fail");
  if (marked("end").length === 0)
    failures.push(`unfinished ${/Uncaught [^\r\n]*/.exec(output)?.[0] ?? "out of time or memory"}`);
  return { failures, stops: Number(marked("stops")[0] ?? 0), unmodelled: marked("unmodelled") };
}
