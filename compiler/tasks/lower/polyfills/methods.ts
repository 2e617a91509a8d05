/** `$_name(value, …)` stands for `value.name(…)`. */
export const methods = `
function $sameKind(list, items) { return list.byteOffset >= 0 ? new list.constructor(items) : items; }

function $_at(list, index) { return list[index < 0 ? index + list.length : index]; }

function $_keys(list) { return $Array_from(list, function (item, index) { return index; }); }

function $_values(list) { return list; }

function $_entries(list) { return $Array_from(list, function (item, index) { return [index, item]; }); }

function $_flat(list, depth) {
  for (depth = depth === undefined ? 1 : depth; depth > 0 && list.some(Array.isArray); depth--) list = [].concat.apply([], list);
  return list.slice();
}

function $_flatMap(list, convert) {
  for (var result = [], i = 0; i < list.length; i++) result = result.concat(convert(list[i], i, list));
  return result;
}

function $_findLastIndex(list, test) {
  for (var i = list.length - 1; i >= 0 && !test(list[i], i, list); ) i--;
  return i;
}

function $_findLast(list, test) { return list[$_findLastIndex(list, test)]; }

function $_lastIndexOf(list, item, from) {
  if (typeof list === "string") return list.lastIndexOf(item, from);
  for (var i = from === undefined ? list.length - 1 : from < 0 ? from + list.length : from; i >= 0 && list[i] !== item; ) i--;
  return i < 0 ? -1 : i;
}

function $_reduceRight(list, combine, total) {
  var i = list.length;
  if (total === undefined) total = list[--i];
  while (i-- > 0) total = combine(total, list[i], i, list);
  return total;
}

function $_copyWithin(list, to, start, end) {
  var items = list.slice(start, end), i;
  if (to < 0) to += list.length;
  for (i = 0; i < items.length && to < list.length; i++) list[to++] = items[i];
  return list;
}

function $_toReversed(list) { return $sameKind(list, list.slice().reverse()); }

function $_toSorted(list, compare) { return $_sort($sameKind(list, list.slice()), compare); }

function $_sort(list, compare) {
  if (!compare) return list.sort();
  for (var sorted = [], i = 0; i < list.length; i++) {
    for (var item = list[i], low = 0, high = i, middle; low < high; ) {
      if (compare(sorted[middle = low + high >> 1], item) > 0) high = middle;
      else low = middle + 1;
    }
    sorted.splice(low, 0, item);
  }
  $refill(list, sorted);
  return list;
}

function $refill(list, items) {
  if (!Array.isArray(list)) return list.set(items);
  $uninterruptible(function () {
    list.splice(0, list.length);
    while (items.length) list.push.apply(list, items.splice(0, 100));
  });
}

function $_slice(list, start, end) { return typeof list === "string" ? list.slice(start, end) : $sameKind(list, list.slice(start, end)); }

function $_split(text, separator, limit) { return text.split(separator).slice(0, limit); }

function $_trimStart(text) { return text.trim() && text.slice(text.indexOf(text.trim())); }

function $_trimEnd(text) { return text.trim() && text.slice(0, text.indexOf(text.trim()) + text.trim().length); }

function $_codePointAt(text, index) { if (index < text.length) return text.charCodeAt(index); }
`;

/** The native methods again, as loops that can be suspended. Like the natives, they pass over holes. */
const each =
  "for (var length = list.length, i = 0, item; i < length; i++) if ((item = list[i]) !== undefined || i in list)";
export const iterations = `
function $_forEach(list, action) { ${each} action(item, i, list); }

function $_map(list, convert) { var result = new Array(list.length); ${each} result[i] = convert(item, i, list); return $sameKind(list, result); }

function $_filter(list, test) { var result = []; ${each} if (test(item, i, list)) result.push(item); return $sameKind(list, result); }

function $_some(list, test) { ${each} if (test(item, i, list)) return true; return false; }

function $_every(list, test) { ${each} if (!test(item, i, list)) return false; return true; }

function $_find(list, test) { for (var i = 0, item; i < list.length; i++) if (test(item = list[i], i, list)) return item; }

function $_findIndex(list, test) { for (var i = 0; i < list.length; i++) if (test(list[i], i, list)) return i; return -1; }

function $_reduce(list, combine, total) {
  var started = total !== undefined;
  ${each} { total = started ? combine(total, item, i, list) : item; started = true; }
  if (!started) throw new TypeError("Reduce of empty array with no initial value");
  return total;
}
`;
