/*
 * Stands in for test262's assert.js, sta.js and propertyHelper.js, as plain Espruino code that no test has to compile.
 * A failed check is reported with its kind and the test goes on, so that a listed difference cannot hide a wrong answer.
 */
export const HARNESS = `
function finish(){}
function Test262Error(message){this.message=message||""}
Test262Error.thrower=function(message){throw new Test262Error(message)};
function checkThat(holds,kind,text){if($K)print("@fail ran-on after a kill");if(!holds)reportFailure(kind,text)}
function isSameValue(a,b){return typeof a=="number"&&typeof b=="number"?a===b?1/a===1/b:isNaN(a)&&isNaN(b):typeof a==typeof b&&[a].indexOf(b)==0}
function showValue(value){return typeof value=="object"&&value!==null||typeof value=="function"?typeof value:typeof value+" "+value}
function checkSame(a,b,text){var kind="value";
if(typeof a=="number"&&typeof b=="number")kind=a===b?"minus-zero":Math.abs(a/b-1)<1e-9?"last-digits":kind;
checkThat(isSameValue(a,b),kind,showValue(a)+" for "+showValue(b)+": "+text)}
function assert(holds,text){checkThat(holds===true,"value",text)}
assert.sameValue=checkSame;
assert.notSameValue=function(a,b,text){checkThat(!isSameValue(a,b),a===0?"minus-zero":"value",text)};
assert.compareArray=function(a,b,text){checkSame(a.length,b.length,text);for(var i=0;i<b.length;i++)checkSame(a[i],b[i],text)};
assert.caught=function(Type,error,text){var isObject=typeof error=="object"&&error!==null;
checkThat(isObject&&error.constructor===Type,isObject&&error.type&&Type!==Test262Error?"error-type":"threw",isObject&&error.message)};
assert.missed=function(name,text){checkThat(false,"no-throw",name+": "+text)};
function compareArray(a,b){for(var i=0;i<b.length;i++)if(!isSameValue(a[i],b[i]))return false;return a.length===b.length}
function verifyProperty(object,key,wanted){
if(typeof object=="function"&&(key=="name"||key=="length"))return checkThat(wanted&&object[key]===wanted.value,"function-"+key,"");
if(object===undefined)return checkThat(false,"value","no object has "+key);
if(wanted===undefined)return checkThat(!Object.prototype.hasOwnProperty.call(object,key),"value",key+" is there");
if(wanted.hasOwnProperty("value"))checkSame(object[key],wanted.value,key);
checkThat(wanted.writable!==false&&wanted.enumerable!==false&&wanted.configurable!==false,"attribute",key)}
function verifyEqualTo(object,key,value){checkSame(object[key],value,key)}
function verifyNotWritable(object,key){checkThat(false,"attribute",key)}
function verifyWritable(object,key){checkThat(key in object,"value",key)}
var verifyNotEnumerable=verifyNotWritable,verifyNotConfigurable=verifyNotWritable,verifyPrimordialProperty=verifyProperty,
verifyEnumerable=verifyWritable,verifyConfigurable=verifyWritable;`;

export const SHARED_INCLUDES = ["assert.js", "sta.js", "compareArray.js", "propertyHelper.js"];

/** `assert.throws` calls back into the test, so it has to be compiled with it. */
export function withOwnThrows(code) {
  if (!code.includes("assert.throws")) return code;
  return `${code.replace(/assert\.throws\(\s*([\w.]+)/g, 'assertThrows("$1", $1')}
function assertThrows(name, Type, action, text) {
  try { action(); } catch (error) { return assert.caught(Type, error, text); }
  assert.missed(name, text);
}`;
}
