/** The small programs on which the cost table is fitted. Each repeats one snippet, and stresses little else. */

/** The variables that a snippet may use. N stands for the probe's size. */
export const VARIABLES: Record<string, string> = {
  n: "N",
  m: "N>>1",
  a: "7",
  b: "3",
  c: "0",
  z: "0",
  g: "123456",
  x: "1.37",
  y: "-.291",
  r: "0",
  w: '"ab"',
  s: '"ab,c d".repeat(N).substr(0,2*N)',
  t: '""',
  A: "new Array(N).fill(0).map(function(e,i){return i*37%101})",
  B: "new Array(N).fill(0).map(function(e,i){return i*1.37})",
  W: 'new Array(N).fill(0).map(function(e,i){return"w"+i*37%101})',
  L: "[]",
  T: "new Int16Array(N).map(function(e,i){return i*37%101})",
  U: "new Uint8Array(N)",
  F: "new Float32Array(N).fill(1.5)",
  D: "new Float64Array(N).fill(2.5)",
  o: "{p:1,q:2.5,count:3,u:{v:4},h:function(){return this.p}}",
  O: '(function(){for(var e={},i=0;i<N;i++)e["k"+i]=i;return e})()',
  H: "(function(){for(var e={},i=0;i<N;i++)e[i*3]=i;return e})()",
  k: '"k"+(N>>1)',
  e0: "function(){}",
  f: "function(p){return p}",
  f3: "function(p,q,u){return p+q}",
  fb: "function(p){var q=p;return q}",
  fe: "function(p,q){if(p>1)return p;for(var i=0;i<q;i++){p+=i*q;q=q>>1}return q}",
  ft: "function(p){var q,u;try{if(z||p<2)return p;q=p-1;return q}catch(v){throw f3(v,this,[0,p,q])}}",
  fr: "function(p){if(p<1)return 1;c++;var q=fr(p-1);c--;return q*p}",
  fn: "function me(p){return p}",
  fa: "function(){return arguments.length}",
  K: "(function(){function e(p){this.p=p,this.q=2}e.prototype.h=function(){return this.p},e.prototype.j=1;return e})()",
  I: "Object.create({j:1,i:2,h:function(){return 1}})",
  bp: "Math.abs.bind(null,3)",
  bf: "(function(p){return p}).bind(null,3)",
  aLongerName: "5",
  yetAnotherVeryLongName: "6",
  V: "new DataView(new ArrayBuffer(8))",
  HS: "(SPI1.setup({baud:1e7}),SPI1)",
  SP: "(function(e){return e.setup({sck:B3,mosi:B5}),e})(new SPI)",
  TM: 'require("timer")',
  ST: 'require("Storage")',
  G: "Graphics.createArrayBuffer(N*2,N*2,1)",
  GV: "Graphics.createArrayBuffer(N*2,64,1,{vertical_byte:true,msb:false})",
  GB: "Graphics.createArrayBuffer(N,32,8)",
  J: "JSON.stringify(new Array(N).fill(123))",
  j0: 'function(){"jit";return 1}',
  j7: 'function(p,q){"jit";for(var i=0;i<p;i++){q(i);q(p)}}',
  j8: 'function(p,q){"jit";for(var i=0,u;i<p;i++){u=q*1.5-q/p;if(!(u>q)&&i||p)u=(q,p)}}',
  j9: 'function(p){"jit";var i=p,q=p,u=q,v=[i,q],e={p:u};if(i)if(q)return u;return v}',
  j1: 'function(p){"jit";for(var i=0;i<p;i++);}',
  j2: 'function(p){"jit";for(var i=0,q=0;i<p;i++)q+=i*3+(i>>1);return q}',
  j3: 'function(p,q){"jit";for(var i=0,u=0;i<q;i++)u=u+p[i];return u}',
  j4: 'function(p){"jit";for(var i=0,q=0;i<p;i++){if(i&1)q=Math.abs(i);else q=i}return q}',
  j5: 'function(p,q){"jit";var i=0;while(i<q){p[i]=i<3?1:i;i++}}',
  j6: 'function(p,q){"jit";for(var i=0;i<q;i++)p.p=p.count,p.q=-i}',
};

const LANGUAGE = String.raw`
  ;
  ;;;;;;
  a
  a;b;a;b;a
  a,b,a,b,a,b
  g;x;g;x
  aLongerName;yetAnotherVeryLongName;aLongerName
  r   =   a    +    b   ;     r  =  b
  1;2;3;4
  1234567;7654321;1000000
  0xffff;255;65535
  1.5;.5;2.5
  3.14159265;.0012345678
  1e3;1e6;1e-3
  "";"";"";r="a"
  r="a string of some length, as in a message"
  r="ab",r="cd",r="ef"
  r=true;r=null;r=false;r=undefined
  r=!0;r=!1;r=!a
  r=void 0;r=void 0
  r=this;r=this
  r=a
  r=a;r=b;r=a;r=b
  r=g;r=g;r=g
  r=x;r=y;r=x
  r=c=a
  r=(((a)))
  r=(a,b,a)
  r=a+b
  r=a+b-a+b*a-b
  r=a*g+g-g
  r=a&b|a^b<<2>>1>>>1
  r=a%b;r=g%a
  r=a/b;r=g/a
  r=x+y-x+y
  r=x*y*x*y
  r=x*a+b
  r=x/y/x
  r=g*g%1000003
  r=x%y
  r=x*g%y
  r=g*g*g%a
  r=g*x|0
  r=a<b;r=a>=b;r=a==b
  r=x<y;r=x>=y
  r=a===b;r=a!==b;r=a===a
  r=o===o;r=o==null;r=o!==null
  r=w=="ab";r=w<"b";r=w==="c"
  r=-a;r=-x;r=-1
  r=~a;r=+a;r=~~x
  r=typeof a;r=typeof o
  r=o instanceof K
  r="p"in o;r=k in O
  c+=a;c-=a
  c+=1;c^=b;c|=a;c&=b
  x+=y;x-=y;x*=1
  g+=a;g-=a
  c++;c++;c--
  ++c;++c;--c
  g++;g--
  r=a&&b;r=z||b
  r=z&&b;r=a||b
  z&&(r=a+b*a-b,c=r)
  z&&f(a,b,f(a))
  z&&A[a][b].p.q
  z&&a+b+a+b+a+b+a
  z&&(((a)))
  z&&{p:1,q:2,u:[1,2,3]}
  z&&function(p){return p+1+p*p}
  z&&"a string of some length, as in a message"
  z&&[1234567,1.2345,7654321,3]
  z&&aLongerName+yetAnotherVeryLongName
  r=a?b:a;r=z?b:a
  r=a?b:f(a+b,A[a])
  if(a)r=b
  if(z)r=b
  if(a);if(z);if(a);
  if(z)return;if(z)return
  if(a)r=b;else r=a
  if(z){r=b;r=a+b*a;c=f(a,b,A[a])}
  if(z){}if(z){}if(z){}
  if(a){}if(a){}if(a){}
  if(z){aLongerName=yetAnotherVeryLongName+aLongerName}
  if(z){var q=function(){return this};for(;;)if(q)break;else continue}
  if(z){r=1234567+7654321+1.234567;r="some text";r="more"}
  if(z)for(c=0;c<a;c++)r=b
  if(z)if(a)r=1;else r=2;else r=3
  {r=a}{r=b}{{r=a}}
  var v1,v2,v3
  var v1=a,v2=b,v3=a
  var v1=x;var v2=g
  for(c=0;c<n;c++);
  for(c=0;c<n;++c){}
  for(var j=0;j<1;j++)r=j
  for(c=0;c<0;c++)r=a+b
  for(c=0;c<m;c+=1){if(c&1)continue;r=c}
  for(;;){r=a;break;r=b+a*b}
  c=0;for(;c<m;)c++
  c=n;while(c--);
  c=0;while(c<m&&!z){c++}
  while(z)r=a
  c=0;do{c++}while(c<m)
  for(var j in O)r=j
  for(var j in o);
  for(var j of A)r=j
  for(var j of T);
  switch(b){case 3:r=1}
  switch(a){case 1:r=1;break;case 2:r=2;break;case 7:r=3;break;default:r=4}
  switch(a){case 7:r=1;break;case 2:case 3:case 4:case 5:r=2}
  try{r=a}catch(v){r=b}
  try{r=a}finally{r=b}
  try{throw 1}catch(v){r=v}
  try{throw w}catch(v){}
  r=new Error("no")
  r=(function(){return new Error("no")})()
  e0();e0()
  f(a);f(b)
  f(x);f(s)
  f3(a,b,a);f3(a,b,a)
  fb(a);fb(b)
  fe(a,b)
  fe(z,a)
  fn(a);fn(b)
  ft(a);ft(z)
  fr(b),c,z
  r=f(a)+f(f(b))
  fa(a,b);fa(a,b,a,b,a)
  bp();bp()
  bf();bf()
  f.call(o,a)
  f3.apply(o,[a,b])
  r=f.bind(o,a)
  r=function(){}
  r=function(p,q,u){return p}
  r=function(p){for(var i=0;i<p;i++){if(i>3)p+=i*2;else p-=1}return p}
  (function(){return a})()
  (function(){return function(){return function(){return a+b+a}}})()()()
  r=new K(a)
  r=new e0
  I.h();r=I.j
  r=I.i+I.j
  o.h();o.h()
  r=o.p+o.count
  r=o.u.v+o.u.v
  r=o.q;r=o.q
  r=o.none
  r=K.prototype;r=K.prototype
  o.p=a;o.count=b
  o.q=x;o.q+=x
  o.p++;o.count+=1
  o.fresh=a;delete o.fresh
  r=O.k2;r=O.k3
  r=O[k]
  O[k]=a;O[k]++
  r=O[w]
  r=o["p"];r=o["count"]
  r=H[m*3];r=H[1]
  r={}
  r={p:a,q:b}
  r={p:1,q:2,u:3,v:4,count:5,total:6,name:7}
  r=[]
  r=[a,b]
  r=[1,2,3,4,5,6,7,8]
  r=A[0];r=A[1]
  r=A[m];r=A[n-1]
  r=B[m];r=B[0]
  A[m]=a;A[0]=b
  A[m]+=a;B[m]*=1
  L[c++]=a
  r=[];for(c=0;c<m;c++)r[c]=c
  r=A.length;r=A.length
  r=T[m];r=U[0]
  T[m]=a;U[m]=b
  T[m]+=a;U[1]++
  r=F[m];r=D[m]
  F[m]=x;D[m]=y
  r=T.length;r=U.length
  r=T.buffer
  r=s[0];r=w[1]
  r=s[n];r=s[m]
  r=s.length;r=s.length
  r=w.length
  r=w+w
  r=s+w
  r=w+s
  r=w+w+w+w+w
  r=s+w+w+w
  t+=w;t+=w
  t+=s
  s+=w
  r=w+a;r=w+b
  r=w+g+g
  r=w+x;r=w+y
  r=w+a/b
  r=""+x
  r=/ab+/
`;

const LIBRARY = String.raw`
  r=Math.PI;r=Math.E
  r=Math;r=E
  r=peek32;r=getTime;r=print
  r=NaN;r=Infinity
  r=A.push;r=A.map
  r=s.charAt;r=s.split
  r=T.fill;r=T.set
  r=x.toFixed
  r=f.call
  ${"abs floor ceil round sign sqrt sin cos tan atan exp log".replace(/(\w+) ?/g, "r=Math.$1(x*n)\n")}
  ${"asin acos".replace(/(\w+) ?/g, "r=Math.$1(y)\n")}
  ${"min max atan2 pow wrap".replace(/(\w+) ?/g, "r=Math.$1(x,a)\n")}
  r=Math.max(a,b,a,b,a)
  r=Math.abs(a);r=Math.floor(a)
  r=Math.pow(x,y)
  r=Math.clip(x,a,b)
  r=Math.random()
  r=Math.randInt(n)
  r=isNaN(x)
  r=isFinite(x)
  r=parseInt("1234")
  r=parseFloat("12.34")
  r=Number("123")
  r=String(g)
  r=g.toString()
  r=g.toString(n>9?16:36)
  r=x.toFixed(n>9?2:5)
  ${"charAt charCodeAt substr substring slice".replace(/(\w+) ?/g, "r=s.$1(m)\nr=w.$1(1)\n")}
  ${"substr substring slice".replace(/(\w+) ?/g, "r=s.$1(0,3)\n")}
  ${"indexOf includes".replace(/(\w+) ?/g, 'r=s.$1("z")\nr=s.$1("a")\nr=A.$1(-1)\nr=A.$1(0)\n')}
  ${"lastIndexOf startsWith endsWith concat".replace(/(\w+) ?/g, "r=s.$1(w)\n")}
  ${"toUpperCase toLowerCase trim".replace(/(\w+) ?/g, "r=s.$1()\n")}
  ${"padStart padEnd repeat".replace(/(\w+) ?/g, "r=w.$1(n)\n")}
  r=s.split(",")
  r=s.split("")
  r=s.split("z")
  r=s.replace("c","e")
  r=s.replaceAll("c","e")
  r=s.match("c")
  r=/c d/.test(s)
  r=/z/.test(s)
  r=/^z/.test(s)
  r=/[x-z0-9]+/.test(s)
  r=/\s\w+/.test(s)
  r=/\d/.exec(s)
  r=/z|y|x/.exec(s)
  r=/(\w+),(\w) (\w)/.exec(s)
  r=/[a-d, ]+/.exec(s.substr(0,30))
  r=/ab,c dab,c/.exec(s)
  r=s.match(/[cd]/g)
  r=s.match(/ ./)
  r=s.replace(/b/g,"ee")
  r=s.replace(/[a-c]+/,"e")
  r=s.replace(/z/g,"e")
  r=s.split(/[, ]/)
  r=String.fromCharCode(65)
  L.push(a);L.push(x)
  A.push(a);A.pop()
  A.push(A.shift())
  A.unshift(a)
  A.splice(m,1,a)
  ${"slice reverse concat".replace(/(\w+) ?/g, "r=A.$1()\n")}
  r=A.slice(0,2)
  r=A.slice(m)
  r=L.concat(A)
  A.fill(a)
  r=new Array(n).fill(0)
  r=new Array(n)
  r=Array.isArray(A)
  ${"A T".replace(/(\w) ?/g, "r=$1.join()\n$1.forEach(e0)\nr=$1.map(f)\nr=$1.filter(f)\nr=$1.reduce(f3,0)\n")}
  ${"some find findIndex".replace(/(\w+) ?/g, "r=A.$1(e0)\n")}
  r=A.filter(e0)
  r=A.every(j0)
  r=B.join(" ")
  r=W.join("")
  A.slice().sort(function(p,q){return p-q})
  A.sort(function(p,q){return q-p})
  A.slice().sort()
  W.slice().sort()
  new Int16Array(T).sort()
  T.sort()
  r=new Uint8Array(n)
  r=new Float32Array(n)
  r=new Uint32Array(A)
  r=new Int16Array(T)
  r=new Float64Array(n*2)
  U.fill(a)
  F.fill(x)
  U.set(T)
  U.set(A)
  F.set(T)
  F.set(B)
  U.set(w)
  T.set(new Int16Array(T.buffer,2))
  T.set(new Int16Array(T.buffer,0,m),1)
  F.set(F.subarray(1))
  r=T.includes(-1)
  E.mapInPlace(T,U)
  r=new DataView(U.buffer)
  V.setInt16(2,a);r=V.getInt16(2)
  V.setFloat32(0,x);r=V.getFloat32(0)
  r=V.getUint8(1)
  o.on("v",e0)
  o.on("v",e0);o.emit("v",a)
  o.emit("v")
  o.removeAllListeners("v")
  r=Promise.resolve(a)
  r=new Promise(function(p){p(a)})
  r=Promise.resolve(a).then(f)
  r=/a*b*c*z/.test(s)
  r=/(ab),(c) (d)z|b,/.exec(s)
  r=s.replace(/[a-d]/g,f)
  r=T.subarray(1,m)
  r=T.slice(1)
  r=T.indexOf(-1)
  T.reverse()
  ${"keys values entries".replace(/(\w+) ?/g, "r=Object.$1(O)\n")}
  r=Object.assign({},o)
  r=Object.create(o)
  Object.defineProperty(o,"v",{value:1})
  r=O.hasOwnProperty(k)
  ${"A B W o O g".replace(/(\w) ?/g, "r=JSON.stringify($1)\n")}
  r=JSON.parse(J)
  r=Date.now()
  r=new Date
  r=new Date(g).toISOString()
  r=btoa(s)
  r=btoa(U.buffer)
  r=atob(btoa(s))
  r=E.CRC32(s)
  r=E.toString(U)
  r=E.toUint8Array(s)
  r=E.clip(x,a,b)
  r=E.sum(F)
  r=E.sum(T)
  r=E.variance(F,x)
  r=E.convolve(F,T,0)
  E.FFT(F)
  r=E.getConsole()
  E.kickWatchdog()
  r=getTime()
  setDeepSleep(0)
  r=peek32(0x40023808)
  poke32(0xE0001000,1)
  E.setClock({M:8,N:336,P:4,Q:7,PCLK1:2,PCLK2:4})
  r=process.env
  r=process.memory(false)
  r=process.memory()
  r=require("timer")
  TM.remove(TM.add({type:"EXEC",fn:e0,time:50,interval:20}))
  TM.add({type:"EXEC",fn:e0,time:0});r=a;r=b
  clearTimeout(setTimeout(e0,1e3))
  setTimeout(e0,0)
  Serial1.write(w.repeat(m>9?8:1));Serial1.flush()
  print(w);Serial1.flush()
  r=analogRead(A0)
  r=digitalRead(A1)
  digitalWrite(LED1,a)
  ${"read set reset toggle write".replace(/(\w+) ?/g, "LED1.$1()\n")}
  ST.write("f",s+c++)
  r=ST.read("f")
  SP.write(U)
  SP.write(U.buffer)
  SP.write(a)
  G.clear()
  G.setColor(1)
  G.setPixel(a,b,1)
  r=G.getPixel(a,b)
  r=G.getWidth()
  G.fillRect(1,1,3,n)
  G.fillRect(0,0,n,n)
  G.clearRect(0,0,n,n)
  G.drawRect(0,0,n,n)
  G.drawLine(0,0,n*2,m)
  G.moveTo(0,0);G.lineTo(n,m)
  G.drawCircle(n,n,m)
  G.fillCircle(n,n,m)
  G.drawString(s.substr(0,m),0,0)
  j7(n,f)
  j8(n,x)
  j9(n)
  j0();j0()
  j1(n)
  j2(n)
  j3(T,n)
  j4(n)
  j5(T,n)
  j6(o,n)
  r=a===undefined;r=z==null;r=w!==void 0
  r=(a<b)+1;r=!a==!b
  r=A===A;r=f!==null
  GV.clear()
  GV.fillRect(0,0,n,n)
  GV.fillCircle(n,n,3)
  GV.drawLine(0,0,n*2,m)
  GB.clear()
  GB.fillRect(0,0,n,m)
  G.fillCircle(n,n,3)
  r=A.concat(A,A)
  r=A.slice(n-1)
  r=A.filter(j0)
  A.splice(0,1);A.push(a)
  r=Object.assign({},O)
  r=s.lastIndexOf("z")
  r=s.replace("z","e")
  r=s.concat(s,s)
  r=w.concat(s)
  r=s==s+""
  r=s.split("").reverse()
  r=W.join(", and ")
  r=JSON.parse(JSON.stringify(O))
  r=Object.fromEntries([[w,1]])
  HS.write(U)
  HS.write(a)
  r=new Uint8Array(U.buffer,1,m)
  r=/z|y/.test(s)
  r=E.getAddressOf(o)
`;

function linesOf(text: string): string[] {
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

export const SNIPPETS = linesOf(LANGUAGE + LIBRARY);

/** What the firmware's "jit" compiler takes. */
export const JIT_SNIPPETS = linesOf(
  `${LANGUAGE}\nr=Math.abs(a)\nr=Math.max(a,b)\nL.push(a)\nr=getTime()`,
).filter(
  (snippet) =>
    !/\b(function|try|switch|in|of|typeof|delete|new|void|instanceof|break|continue|this)\b|\/ab|^;/.test(
      snippet,
    ),
);
