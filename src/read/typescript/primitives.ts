// The runtimes' names for the types that need no definition.
import { ANY_FUNCTION, type ScriptRuntime } from "../../model/script.js";
import { BOOL, integerType, pointerTo, realType, VOID, type Type } from "../../model/types.js";
import { pointerSizedName, signedNameOfSize, unsignedName, type IntegerName } from "../../target/c-types.js";
import type { Target } from "../../target/targets.js";

/** In the order of their numbers in Bun's `FFIType`. */
export const BUN_TYPE_NAMES =
  `char i8 u8 i16 u16 i32 u32 i64 u64 f64 f32 bool ptr void cstring i64_fast u64_fast function
  napi_env napi_value buffer buffer_length`.split(/\s+/);

export const named = (name: string, target: Type): Type => ({ kind: "alias", name, target });

export function primitivesOf(runtime: ScriptRuntime, target: Target): ReadonlyMap<string, Type> {
  const types = new Map<string, Type>();
  const add = (names: string, type: Type): void => {
    for (const name of names.split(", "))
      types.set(name, "name" in type && type.name === name ? type : named(name, type));
  };
  const integer = (name: IntegerName): Type => integerType(name, target);
  for (const bits of [8, 16, 32, 64]) {
    const signed = signedNameOfSize(bits / 8, target)!;
    for (const [u, name] of [["", signed] as const, ["u", unsignedName(signed)] as const]) {
      const stem = `${u}int${bits}`;
      const type = named(`${stem}_t`, integer(name));
      if (runtime !== "koffi") add(`${u || "i"}${bits}`, type);
      if (runtime !== "Deno") add(`${stem}_t`, type);
      if (runtime === "koffi") add(stem, type);
      if (runtime === "koffi" && bits > 8) add(`${stem}_le, ${stem}_le_t, ${stem}_be, ${stem}_be_t`, type);
    }
  }
  const intptr = named("intptr_t", integer(pointerSizedName(target)));
  const uintptr = named("uintptr_t", integer(unsignedName(pointerSizedName(target))));
  const [float, double] = [realType("float", target), realType("double", target)];
  types.set("void", VOID);
  add("bool", BOOL);
  if (runtime !== "koffi") {
    add("isize", intptr);
    add("usize", uintptr);
    add("f32", float);
    add("f64", double);
    add("pointer, buffer", pointerTo(VOID));
    add("function", pointerTo(ANY_FUNCTION));
  }
  if (runtime === "Deno") return types;
  add("char", integer("char"));
  add("int", integer("int"));
  add("float", float);
  add("double", double);
  if (runtime === "Bun") {
    add("c_int", integer("int"));
    add("c_uint", integer("unsigned int"));
    add("i64_fast", types.get("int64_t")!);
    add("u64_fast", types.get("uint64_t")!);
    add("size_t, buffer_length, buffer_bytelength", uintptr);
    add("ptr, void*, char*, napi_env, napi_value", pointerTo(VOID));
    add("cstring", pointerTo(integer("char")));
    add("callback, fn", pointerTo(ANY_FUNCTION));
    return types;
  }
  add("unsigned char, uchar", integer("unsigned char"));
  add("unsigned int, uint", integer("unsigned int"));
  for (const name of ["short", "long", "long long"] as const) {
    const joined = name.replace(" ", "");
    add(`${name}, ${joined}`, integer(name));
    add(`unsigned ${name}, u${joined}`, integer(`unsigned ${name}`));
  }
  add("intptr_t, intptr", intptr);
  add("uintptr_t, uintptr", uintptr);
  add("size_t", named("size_t", integer(unsignedName(pointerSizedName(target)))));
  add("float32", float);
  add("float64", double);
  add("str, string", pointerTo(integer("char")));
  const wide = { char16: "unsigned short", char32: "unsigned int", wchar: target.wchar } as const;
  for (const [stem, name] of Object.entries(wide)) {
    const unit = named(`${stem}_t`, integer(name));
    add(`${stem}, ${stem}_t`, unit);
    add(stem === "wchar" ? "wstring" : `str${stem.slice(4)}, string${stem.slice(4)}`, pointerTo(unit));
  }
  return types;
}
