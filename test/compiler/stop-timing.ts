import { runOnBoard } from "../support/board";

/**
 * Runs the first task on the firmware, and returns the most cycles between two readings of the flag, and from a
 * reading that stops it until it has ended. The flag is a getter here, whose own cost is measured and taken off.
 */
export function measureStops(code, resumes, seconds) {
  const { output } = runOnBoard(
    `var $K,$R,$C,$T,$left,$since,$longest,$now=peek32.bind(null,0xE0001004);
poke32(0xE000EDFC,peek32(0xE000EDFC)|1<<24);poke32(0xE0001000,1);
Object.defineProperty(global,"$F",{get:function(){$longest=Math.max($now()-$since,$longest);var $up=--$left<0;$since=$now();return $up}});
function print(){}
${code}
(function(){var own,gap,readings,next,unwind=0;
function run(left,job){$K=0;$left=left;$since=$now();try{job?$R(job):$T[0](0)}catch(error){}if($K)unwind=Math.max($now()-$since,unwind);return $K}
$left=9;$F;$longest=0;$F;$F;own=$longest;
run(1e9);gap=$longest;readings=1e9-$left;
${resumes ? "for(next=run(0);next;)next=run(1,next)" : "for(next=0;next<readings;next+=Math.ceil(readings/6))run(next)"};
console.log("<"+[gap-own,unwind-own,$longest-own]+">")})()`,
    seconds,
  );
  const [gapCycles, unwindCycles, resumedGapCycles] = (/<([-\d,]+)>/.exec(output)?.[1] ?? "")
    .split(",")
    .map(Number);
  return { gapCycles, unwindCycles, resumedGapCycles };
}
