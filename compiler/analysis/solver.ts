/* Finds all that each place may hold, by running steps that add to places until none adds any more. */

export type Step = () => void;

export abstract class Solver<Place, Value> {
  /** Until then, a place with no values may only be one whose values are yet to be found. */
  protected hasSettled = false;
  private readonly cells = new Map<Place, Set<Value>>();
  /** A step runs again when a place that it has read grows. */
  private readonly readers = new Map<Place, Set<Step>>();
  private readonly due = new Set<Step>();
  private running?: Step;

  protected solve(steps: Step[]): void {
    for (this.hasSettled of [false, true]) {
      for (const step of steps) this.due.add(step);
      for (this.running of this.due) {
        this.due.delete(this.running);
        this.running();
      }
    }
    this.running = undefined;
  }

  protected at(place: Place): Value[] {
    if (this.running) this.readers.set(place, (this.readers.get(place) ?? new Set<Step>()).add(this.running));
    return [...(this.cells.get(place) ?? [])];
  }

  protected add(place: Place, values: Value[]): void {
    const cell = this.cells.get(place) ?? new Set();
    const size = cell.size;
    this.cells.set(place, cell);
    for (const value of this.widen(values, cell, place)) cell.add(value);
    if (cell.size > size) this.readers.get(place)?.forEach((step) => this.due.add(step));
  }

  /** What a place that holds `known` takes in for `values`. It has to keep the place small. */
  protected abstract widen(values: Value[], known: ReadonlySet<Value>, place: Place): Value[];
}
