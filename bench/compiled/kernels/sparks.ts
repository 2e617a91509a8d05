// Sixteen instances of a class, which fall and bounce.
class Spark {
  x: number;
  y = 0.5;
  across: number;
  up = 0.25;

  constructor(index: number) {
    this.x = index * 7.5;
    this.across = index * 0.9 - 6.1;
  }

  move(seconds: number): void {
    this.up -= 9.81 * seconds;
    this.x += this.across * seconds;
    this.y += this.up * seconds;
    if (this.y < 0) this.up = Math.abs(this.up) * 0.8;
    if (this.x < 0 || this.x > 127) this.across = -this.across;
  }
}

const sparks: Spark[] = [];
for (let i = 0; i < 16; i++) sparks.push(new Spark(i));
export const out = new Float64Array(4);

export function run(): void {
  let height = 0;
  for (const spark of sparks) {
    spark.move(0.02);
    height += spark.y;
  }
  out[0] = height;
}
