/** A control loop, a filter and a long redraw, as tasks and as a plain program. */

/** About 150 ms at 84 MHz. */
const CHECKSUM =
  "function checksum(seed){var sum=seed;for(var i=0;i<560;i++)sum=(sum*31+i)%10007;return sum}";
/** The fewest that end the long job within its 40 periods. */
const CHUNK_TURNS = 14;
const FAST = "digitalWrite(B3,~frame&1)";
const MEDIUM = "digitalWrite(B4,~(frame/5)&1);for(var i=0;i<5;i++)level+=i";
const LONG = 'print("sum",checksum(frame))';

export const checksumInNode = new Function(`return ${CHECKSUM}`)() as (seed: number) => number;

export function threeRates(settings: string): string {
  return `var level = 0; ${CHECKSUM.replace("seed", "seed: number")}
    export default defineApp({ board: "pico", frameMs: 20, ${settings} tasks: [
      { name: "fast", wcec: 50_000, run(frame) { ${FAST} } },
      { name: "medium", every: 5, wcec: 200_000, run(frame) { ${MEDIUM} } },
      { name: "long", every: 40, wcec: 15e6, run(frame) { ${LONG} } },
    ] });`;
}

export function withSetInterval(): string {
  const interval = (frames: number, body: string): string =>
    `var n${frames}=0;setInterval(function(){var frame=${frames}*n${frames}++;${body}},${20 * frames});`;
  return `var level=0;${CHECKSUM};${interval(1, FAST)}${interval(5, MEDIUM)}${interval(40, LONG)}`;
}

/** The best that can be done by hand: one interval, and the long job rewritten to do a part in each period. */
export function chunkedByHand(): string {
  const chunk = `for(var end=Math.min(at+${CHUNK_TURNS},560),i=at,s=sum;i<end;i++)s=(s*31+i)%10007;at=end;sum=s;if(at==560)print("sum",s)`;
  return `var level=0,frame=0,at=560,sum;function medium(){${MEDIUM}}function chunk(){${chunk}}
    setInterval(function(){${FAST};if(frame%5==0)medium();if(frame%40==0){at=0;sum=frame}if(at<560)chunk();frame++},20);`;
}
