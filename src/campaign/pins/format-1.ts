import type { Pins } from "../state/plan.js";

/** The pins of the one release that wrote format 1, as it was shipped. They are a record, and never change. */
export const FORMAT_1_PINS: Readonly<Pins> = {
  "the C mapping": "595c8ebc79be3238",
  "the enumeration": "be7610e9fc967221",
  "the enumeration for ccm-ooo": "be7610e9fc967221",
  "the enumeration for conservative-fences": "db0805660a7f3db7",
  "the enumeration for copy-on-load": "be7610e9fc967221",
  "the enumeration for cpp-mapping": "085f2fdb12216c99",
  "the enumeration for fm-ooo": "be7610e9fc967221",
  "the enumeration for locks": "0e774b83bc1a7aa4",
  "the generator": "9d4e9ce81a53aa7c",
  "the generator for ccm-ooo": "9d4e9ce81a53aa7c",
  "the generator for conservative-fences": "2c0541da310d54ce",
  "the generator for copy-on-load": "9d4e9ce81a53aa7c",
  "the generator for cpp-mapping": "184a82f5f83ab1b8",
  "the generator for fm-ooo": "9d4e9ce81a53aa7c",
  "the generator for locks": "ca9c19f27a366ffe",
  "the machine ccm-ooo": "72e9181b6b7c74f2",
  "the machine fm-ooo": "8248f3553ee49746",
  "the machine pso": "1f385dc4cf666a9b",
  "the machine sc": "295a62cb31f835d8",
  "the machine tso": "c731de980a493948",
  "the machine wmm": "72e9181b6b7c74f2",
  "the machine wmm-s": "8248f3553ee49746",
  "the machine wmm-s with copies at any time": "8248f3553ee49746",
  "the shipped model alpha": "57fcaf9954ec68c2",
  "the shipped model alpha-handbook": "65fc4a7756be2453",
  "the shipped model pso": "818a9dd51aa22cea",
  "the shipped model rc": "3edf434a006fc5e8",
  "the shipped model rc11": "a4fecd97de740767",
  "the shipped model rmo": "ee9da118a22fdc9d",
  "the shipped model rvwmo": "f59259d8b87bb5d4",
  "the shipped model sc": "635f101e55602df2",
  "the shipped model tso": "8318b456ef6ecbb8",
  "the shipped model wmm": "98e44fc0ab80c735",
  "the shipped model wmm-s": "491820ce2ce12107",
};

/** A state of format 1 has no pins, so its release's are used. A user's model is in the state, and always matches. */
export function asOfFormat1(here: Pins): Pins {
  return Object.fromEntries(Object.entries(here).map(([name, pin]) => [name, FORMAT_1_PINS[name] ?? pin]));
}
