/**
 * Map and Set. Each entry keeps the index at which it was added, so a loop finds the next one by `$live.indexOf(1, from)`
 * however the collection has changed. Espruino's arrays are linked lists, and a hole in one takes no memory.
 */
export const collections = `
function $removeKey(key) {
  var index = this.$keys.indexOf(key);
  if (index < 0) return false;
  delete this.$keys[index]; delete this.$live[index];
  if (this.$values) delete this.$values[index];
  this.size--;
  return true;
}

function $hasKey(key) { return this.$keys.indexOf(key) >= 0; }

function $placeOfKey(key) {
  var index = this.$keys.indexOf(key);
  if (index < 0) { this.$keys[index = this.$added++] = key; this.$live[index] = 1; this.size++; }
  return index;
}

function $clearKeys() { this.$live.splice(0, this.$live.length); this.$keys = []; if (this.$values) this.$values = []; this.size = 0; }

function $noFields() { return {}; }

function $keyAt(index) { return this.$keys[index]; }

function $valueAt(index) { return this.$values[index]; }

function $entryAt(index) { return [this.$key(index), this.$value(index)]; }

function $listOfKeys() { return $iterator($withoutHoles(this.$keys)); }

function $listOfValues() { return $iterator($withoutHoles(this.$values)); }

function $listOfEntries() { return $iterator($entriesOf(this)); }

function $withoutHoles(list) { return list.filter(function () { return true; }); }

function $entriesOf(collection) { return $withoutHoles(collection.$live.map(function (live, index) { return collection.$entry(index); })); }

function $eachEntry(action, self) {
  for (var index = 0; (index = this.$live.indexOf(1, index)) >= 0; index++) action.call(self, this.$value(index), this.$keys[index], this);
}

function $Map(entries) {
  this.$keys = []; this.$values = []; this.$live = []; this.size = this.$added = 0;
  entries = $toArray(entries || []);
  for (var i = 0; i < entries.length; i++) this.set(entries[i][0], entries[i][1]);
}
$Map.prototype = {
  constructor: $Map, $place: $placeOfKey, $key: $keyAt, $value: $valueAt, $entry: $entryAt, $item: $entryAt,
  has: $hasKey, delete: $removeKey, clear: $clearKeys, toJSON: USES.stringify && $noFields,
  keys: USES.keys && $listOfKeys, values: USES.values && $listOfValues, entries: USES.entries && $listOfEntries, forEach: USES.forEach && $eachEntry,
  get: function (key) { return this.$values[this.$keys.indexOf(key)]; },
  set: function (key, value) { key = this.$place(key); this.$values[key] = value; return this; }
};

function $Set(values) {
  this.$keys = []; this.$live = []; this.size = this.$added = 0;
  values = $toArray(values || []);
  for (var i = 0; i < values.length; i++) this.add(values[i]);
}
$Set.prototype = {
  constructor: $Set, $place: $placeOfKey, $key: $keyAt, $value: $keyAt, $entry: $entryAt, $item: $keyAt,
  has: $hasKey, delete: $removeKey, clear: $clearKeys, toJSON: USES.stringify && $noFields,
  keys: USES.keys && $listOfKeys, values: USES.values && $listOfKeys, entries: USES.entries && $listOfEntries, forEach: USES.forEach && $eachEntry,
  add: function (value) { this.$place(value); return this; }
};
`;
