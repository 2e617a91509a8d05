import { runOnBoard } from "../../harness/board";
import { FIRST_LINE } from "../../harness/apps";

/**
 * Raises the flag from a timer at several moments of the first task's job, on the firmware. Returns the most cycles
 * from the timer's callback until the job had ended. With `resumes`, a stopped job goes on in the next trial.
 */
export function longestStopCycles(code, resumes, trials = 24) {
  const { output } = runOnBoard(
    `${FIRST_LINE}function print(){}
${code}
poke32(0xE000EDFC,peek32(0xE000EDFC)|1<<24);poke32(0xE0001000,1);
(function(){var now=peek32.bind(null,0xE0001004),timers=require("timer"),trial=0,longest=0,raised,ended,own,job;
function raise(){$F=true;raised=now()}
function next(){$F=false;$K=raised=0;var timer=timers.add({type:"EXEC",time:2+trial*0.137,fn:raise});
try{job?$R(job):$T[0](0)}catch(error){}ended=now();timers.remove(timer);
if(raised&&ended>raised)longest=Math.max(longest,ended-raised);job=${resumes}&&$K;$K=0;
if(++trial<${trials})setTimeout(next,10);else console.log("<"+(longest-own)+">")}
raise();own=now()-raised;next()})()`,
    3,
  );
  return Number(/<(-?\d+)>/.exec(output)?.[1]);
}
