/** Map and Set. A deleted item leaves a mark, so that a loop over the collection keeps its place. */
export const collections = `
var $deleted = {};

function $itemsOf(list) { return typeof list === "object" && list.$items || list; }

function $liveItems() { return this.$items.filter(function (item) { return item !== $deleted; }); }

function $removeKey(key) {
  var index = this.$keys.indexOf(key);
  if (index < 0) return false;
  this.$keys[index] = this.$items[index] = $deleted;
  if (this.$keys.length > 2 * --this.size + 16) {
    this.$items = this.$list();
    this.$keys = this.$keys.filter(function (each) { return each !== $deleted; });
  }
  return true;
}

function $hasKey(key) { return this.$keys.indexOf(key) >= 0; }

function $clearKeys() { if (this.size) this.$items.fill($deleted); this.$keys = []; this.$items = []; this.size = 0; }

function $Map(entries) {
  this.clear();
  entries = $toArray(entries || []);
  for (var i = 0; i < entries.length; i++) this.set(entries[i][0], entries[i][1]);
}
$Map.prototype = {
  constructor: $Map, $list: $liveItems, entries: $liveItems, has: $hasKey, delete: $removeKey, clear: $clearKeys,
  get: function (key) { var index = this.$keys.indexOf(key); if (index >= 0) return this.$items[index][1]; },
  set: function (key, value) {
    var index = this.$keys.indexOf(key);
    if (index < 0) { index = this.$keys.push(key) - 1; this.size++; }
    this.$items[index] = [key, value];
    return this;
  },
  keys: function () { return this.$list().map(function (entry) { return entry[0]; }); },
  values: function () { return this.$list().map(function (entry) { return entry[1]; }); },
  forEach: function (action, self) {
    for (var items = this.$items, i = 0; i < items.length; i++) if (items[i] !== $deleted) action.call(self, items[i][1], items[i][0], this);
  }
};

function $Set(values) {
  this.clear();
  values = $toArray(values || []);
  for (var i = 0; i < values.length; i++) this.add(values[i]);
}
$Set.prototype = {
  constructor: $Set, $list: $liveItems, keys: $liveItems, values: $liveItems, has: $hasKey, delete: $removeKey, clear: $clearKeys,
  add: function (value) {
    if (this.$keys.indexOf(value) < 0) { this.$keys.push(value); this.$items.push(value); this.size++; }
    return this;
  },
  entries: function () { return this.$list().map(function (value) { return [value, value]; }); },
  forEach: function (action, self) {
    for (var items = this.$items, i = 0; i < items.length; i++) if (items[i] !== $deleted) action.call(self, items[i], items[i], this);
  }
};
`;
