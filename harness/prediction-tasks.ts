/** Ordinary TypeScript, none of it among the probes that the cost table was fitted on. Each defines `work`. */
export const HELD_OUT: Record<string, Record<string, string>> = {
  arithmetic: {
    "random numbers": `
      let seed = 42;
      function work() { let sum = 0; for (let i = 0; i < 60; i++) { seed = (seed * 1103515245 + 12345) % 2147483648; sum += seed / 2147483648; } return sum; }`,
    "CRC-16": `
      const bytes = new Uint8Array(12).map((_, i) => i * 31);
      function work() { let crc = 0xffff; for (const byte of bytes) { crc ^= byte; for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1; } return crc; }`,
    waves: `
      function work() { let sum = 0; for (let i = 1; i < 50; i++) sum += Math.sin(i / 10) * Math.sqrt(i) + Math.floor(i ** 1.5) % 7; return Math.round(sum); }`,
    "matrix product": `
      const rows = [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((column) => row * 1.5 - column));
      function work() { let trace = 0; for (let i = 0; i < 4; i++) for (let j = 0; j < 4; j++) { let sum = 0; for (let k = 0; k < 4; k++) sum += rows[i][k] * rows[k][j]; if (i === j) trace += sum; } return trace; }`,
    primes: `
      function isPrime(n: number) { for (let d = 2; d * d <= n; d++) if (n % d === 0) return false; return true; }
      function work() { let count = 0; for (let n = 2; n < 70; n++) if (isPrime(n)) count++; return count; }`,
  },
  sorting: {
    "insertion sort": `
      function work() {
        const list: number[] = [];
        for (let i = 0; i < 20; i++) list.push((i * 7919) % 53);
        for (let i = 1; i < list.length; i++) { const item = list[i]; let j = i - 1; while (j >= 0 && list[j] > item) { list[j + 1] = list[j]; j--; } list[j + 1] = item; }
        return list.join();
      }`,
    "bubble sort": `
      function work() {
        const list = new Int16Array(14).map((_, i) => (i * 613) % 97);
        for (let end = list.length - 1; end > 0; end--) for (let i = 0; i < end; i++) if (list[i] > list[i + 1]) [list[i], list[i + 1]] = [list[i + 1], list[i]];
        return list[3];
      }`,
    "built-in sort": `
      const people = Array.from({ length: 40 }, (_, id) => ({ id, score: (id * 389) % 23 }));
      function work() { return [...people].sort((a, b) => a.score - b.score || a.id - b.id).slice(0, 5).map(({ id }) => id).join(); }`,
    "selection sort": `
      function work() {
        const names = ["pear", "fig", "apple", "plum", "kiwi", "lime", "date", "melon", "grape", "cherry", "lemon", "mango"];
        for (let i = 0; i < names.length; i++) { let least = i; for (let j = i + 1; j < names.length; j++) if (names[j] < names[least]) least = j; const name = names[i]; names[i] = names[least]; names[least] = name; }
        return names.join(" ");
      }`,
    "long list": `
      const list = Array.from({ length: 400 }, (_, i) => i * 3);
      function find(wanted: number) { let [low, high] = [0, list.length]; while (low < high) { const middle = (low + high) >> 1; if (list[middle] < wanted) low = middle + 1; else high = middle; } return low; }
      function work() { let sum = 0; for (let i = 0; i < 8; i++) sum += find(i * 151); return sum; }`,
  },
  strings: {
    "CSV lines": `
      function work() { let text = ""; for (let i = 0; i < 25; i++) text += \`\${i},\${(i * 0.37).toFixed(2)},\${i.toString(16).padStart(4, "0")}\\n\`; return text.split("\\n").length + text.slice(-9); }`,
    "Caesar cipher": `
      const message = "the quick brown fox jumps over the lazy dog, and then it runs home again";
      function work() { let out = ""; for (let i = 0; i < message.length; i++) { const code = message.charCodeAt(i); out += code >= 97 ? String.fromCharCode(((code - 84) % 26) + 97) : message[i]; } return out.toUpperCase(); }`,
    "long text": `
      function work() { let text = ""; for (let i = 0; i < 60; i++) text = text + "item " + i + "; "; let count = 0; for (let at = text.indexOf("1"); at >= 0; at = text.indexOf("1", at + 1)) count++; return count + text.split("").reverse().join("").slice(0, 9); }`,
    "GPS sentence": `
      const sentence = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";
      function work() { let sum = 0; for (let i = 0; i < 10; i++) { const fields = sentence.substring(1, sentence.indexOf("*")).split(","); if (fields[0].startsWith("GP")) sum += parseFloat(fields[2]) + parseInt(fields[7], 10); } return Math.round(sum); }`,
    "regular expressions": `
      const lines = ["temp=21 hum=40", "error 17: no sensor", "temp=23 hum=38 wind=4"];
      function work() { let out = ""; for (let i = 0; i < 9; i++) { const line = lines[i % 3]; out = /^temp/.test(line) ? line.replace(/[0-9]+/g, "#") : line.match(/\\d+/)![0]; } return out; }`,
  },
  recursion: {
    Fibonacci: `
      function fib(n: number): number { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
      function work() { return fib(9); }`,
    "towers of Hanoi": `
      let moves = 0;
      function hanoi(n: number, from: string, to: string, spare: string): void { if (n === 0) return; hanoi(n - 1, from, spare, to); moves++; hanoi(n - 1, spare, to, from); }
      function work() { hanoi(5, "a", "b", "c"); return moves; }`,
    "merge sort": `
      function sorted(list: number[]): number[] {
        if (list.length < 2) return list;
        const [left, right] = [sorted(list.slice(0, list.length >> 1)), sorted(list.slice(list.length >> 1))];
        const out: number[] = [];
        while (left.length && right.length) out.push(left[0] < right[0] ? left.shift()! : right.shift()!);
        return out.concat(left, right);
      }
      function work() { return sorted([9, 4, 7, 1, 8, 2, 6, 3, 5, 0, 12, 11, 15, 13]).join(); }`,
    permutations: `
      function orders(rest: string, chosen = ""): number { if (!rest) return chosen.length; let count = 0; for (let i = 0; i < rest.length; i++) count += orders(rest.slice(0, i) + rest.slice(i + 1), chosen + rest[i]); return count; }
      function work() { return orders("abcd"); }`,
    "search tree": `
      interface Tree { key: number; left?: Tree; right?: Tree }
      function insert(tree: Tree | undefined, key: number): Tree { if (!tree) return { key }; if (key < tree.key) tree.left = insert(tree.left, key); else tree.right = insert(tree.right, key); return tree; }
      const height = (tree?: Tree): number => (tree ? 1 + Math.max(height(tree.left), height(tree.right)) : 0);
      function work() { let tree: Tree | undefined; for (let i = 0; i < 14; i++) tree = insert(tree, (i * 11 + 7) % 17); return height(tree); }`,
  },
  objects: {
    classes: `
      class Vector { constructor(public x: number, public y: number) {} plus(other: Vector) { return new Vector(this.x + other.x, this.y + other.y); } get size() { return Math.abs(this.x) + Math.abs(this.y); } }
      class Step extends Vector { constructor(turn: number) { super(turn % 3, turn * 0.5); } }
      function work() { let at = new Vector(0, 0); let far = 0; for (let i = 0; i < 20; i++) { at = at.plus(new Step(i)); far = Math.max(far, at.size); } return far; }`,
    "word counts": `
      const words = "it was the best of times it was the worst of times it was the age of wisdom it was the age of folly".split(" ");
      function work() { const counts: Record<string, number> = {}; for (const word of words) counts[word] = (counts[word] ?? 0) + 1; let most = ""; for (const word in counts) if (!most || counts[word] > counts[most]) most = word; return most + Object.keys(counts).length; }`,
    "linked list": `
      interface Link { value: number; next: Link | null }
      function work() { let head: Link | null = null; const table: Record<string, number> = {}; for (let i = 0; i < 40; i++) head = { value: i, next: head }; for (let link = head; link; link = link.next) table["key" + link.value] = link.value; return Object.entries(table).filter(([key]) => key.endsWith("3")).length; }`,
    records: `
      function work() {
        const readings = Array.from({ length: 14 }, (_, id) => ({ id, value: id * 1.5, valid: id % 4 !== 0 }));
        const total = readings.filter((each) => each.valid).map((each) => ({ ...each, value: each.value * 2 })).reduce((sum, { value }) => sum + value, 0);
        return JSON.parse(JSON.stringify({ total, readings })).total;
      }`,
    "state machine": `
      const seen = new Map<number, number>();
      function work() {
        let state = "idle";
        for (let i = 0; i < 25; i++) {
          switch (state) { case "idle": state = i % 2 ? "armed" : "idle"; break; case "armed": state = "firing"; break; default: state = "idle"; }
          try { if (i % 8 === 7) throw i; seen.set(i % 6, i); } catch { state = "idle"; }
        }
        return state + seen.size;
      }`,
  },
};
