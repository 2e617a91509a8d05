/** `$_name(value, …)` stands for `value.name(…)`. */
export const methods = `
function $sameKind(list, items) { return USES.typedArrays && list.subarray ? new list.constructor(items) : items; }

function $isList(value) { return Array.isArray(value) || !!value.subarray; }

function $likeList(list, items) { return Array.isArray(list) ? items : new list.constructor(items); }

function $hasItem(list, index) { return index in list; }

function $indexIn(list, index) { return (index = $whole(index)) < 0 ? Math.max(0, index + list.length) : Math.min(index, list.length); }

function $position(index) { return index === undefined ? index : $whole(index); }

function $asMethod(entry) { return function () { return entry.apply(null, [this].concat([].slice.call(arguments))); }; }

function $iterator(list) {
  if (USES.iterators) list.next = function () { return { done: !list.length, value: list.shift() }; };
  return list;
}

function $acyclic(list) {
  if (!Array.isArray(list) || !list.some(Array.isArray)) return list;
  for (var top = list.slice(), work = [[top, [list]]], next, item, i; next = work.pop(); )
    for (i = 0; i < next[0].length; i++)
      if (Array.isArray(item = next[0][i])) {
        if (next[1].indexOf(item) >= 0) next[0][i] = "";
        else work.push([next[0][i] = item.slice(), next[1].concat([item])]);
      }
  return top;
}

function $_at(list, index) { if ((index = $whole(index)) >= -list.length) return list[index < 0 ? index + list.length : index]; }

function $_keys(list) { return $iterator($Array_from(list, function (item, index) { return index; })); }

function $_values(list) { return USES.iterators ? $iterator(list.slice()) : list; }

function $_entries(list) { return $iterator($Array_from(list, function (item, index) { return [index, item]; })); }

function $flatOnce(list) {
  var result = [];
  list.forEach(function (item) { if (Array.isArray(item)) item.forEach(function (inner) { result.push(inner); }); else result.push(item); });
  return result;
}

function $_flat(list, depth) {
  for (depth = depth === undefined ? 1 : $whole(depth), list = $withoutHoles(list); depth > 0 && list.some(Array.isArray); depth--) list = $flatOnce(list);
  return list;
}

function $_flatMap(list, convert) {
  for (var results = [], length = $whole(list.length), i = 0; i < length; i++) if (i in list) results.push(convert(list[i], i, list));
  return $flatOnce(results);
}

function $_findLastIndex(list, test) {
  for (var i = $whole(list.length); i-- > 0; ) if (test(list[i], i, list)) return i;
  return -1;
}

function $_findLast(list, test) {
  for (var i = $whole(list.length), item; i-- > 0; ) if (test(item = list[i], i, list)) return item;
}

function $_lastIndexOf(list, item) {
  var from = arguments[2], length = $whole(list.length), i = length > 0 && arguments.length > 2 ? $whole(from) : -1;
  if (typeof list === "string") return list.lastIndexOf(item, isNaN(from) ? undefined : i);
  for (i = i < 0 ? i + length : Math.min(i, length - 1); i >= 0 && !(i in list && list[i] === item); ) i--;
  return i < 0 ? -1 : i;
}

function $_indexOf(list, item, from) { return list.indexOf(item, typeof list === "string" ? from : $indexIn(list, from)); }

function $_reduceRight(list, combine) {
  for (var started = arguments.length > 2, total = arguments[2], i = $whole(list.length); i-- > 0; )
    if (i in list) { total = started ? combine(total, list[i], i, list) : list[i]; started = true; }
  if (!started) throw new TypeError("Reduce of empty array with no initial value");
  return total;
}

function $_copyWithin(list, to, start, end) {
  var items = list.slice($indexIn(list, start), end === undefined ? list.length : $indexIn(list, end)), i;
  for (to = $indexIn(list, to), i = 0; i < items.length && to < list.length; i++) list[to++] = items[i];
  return list;
}

function $_toReversed(list) { return $sameKind(list, list.slice().reverse()); }

function $_toSorted(list, compare) { return $_sort($sameKind(list, list.slice()), compare); }

function $_sort(list, compare) {
  if (!compare) return list.sort();
  for (var sorted = [], missing = [], i = 0; i < list.length; i++) {
    for (var item = list[i], low = 0, high = typeof item === "undefined" ? 0 : sorted.length, middle; low < high; ) {
      if (compare(sorted[middle = low + high >> 1], item) > 0) high = middle;
      else low = middle + 1;
    }
    (typeof item === "undefined" ? missing : sorted).splice(low, 0, item);
  }
  $refill(list, missing.length ? sorted.concat(missing) : sorted);
  return list;
}

function $refill(list, items) {
  if (!Array.isArray(list)) return list.set(items);
  $uninterruptible(function () {
    list.splice(0, list.length);
    while (items.length) list.push.apply(list, items.splice(0, 100));
  });
}

function $_slice(list, start, end) {
  return list.subarray ? new list.constructor(list.subarray($indexIn(list, start), end === undefined ? list.length : $indexIn(list, end))) : list.slice(start, end);
}

function $_isPrototypeOf(parent, value) {
  for (var next; value && typeof value === "object" && !$same(next = value.__proto__, value); value = next) if ($same(next, parent)) return true;
  return false;
}

function $asItem(value) { return typeof value === "undefined" ? [value] : value; }
`;

/** The built-in methods again, as loops that can be suspended. Like the built-ins, they pass over holes. */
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
