import type { Qualifiers } from "../model/types.js";

export type Storage = "typedef" | "extern" | "static" | "inline" | "threadLocal" | "constexpr";

export type Keyword =
  | { readonly role: "basic"; readonly word: string }
  | { readonly role: "qualifier"; readonly qualifier: keyof Qualifiers }
  | { readonly role: "storage"; readonly storage: Storage }
  /** An "attribute" has a group in parentheses, a "flag" is an attribute without one, and "ignored" changes nothing. */
  | { readonly role: "tag" | "typeof" | "bitInt" | "attribute" | "flag" | "ignored" };

function spelled(spellings: string, keyword: Keyword): [string, Keyword][] {
  return spellings.split(" ").map((spelling) => [spelling, keyword]);
}

/** The keywords of declarations, in all the spellings of ISO, GNU and Microsoft C. */
export const KEYWORDS: ReadonlyMap<string, Keyword> = new Map([
  ..."void char short int long float double unsigned _Bool __int128"
    .split(" ")
    .flatMap((word) => spelled(word, { role: "basic", word })),
  ...spelled("signed __signed __signed__", { role: "basic", word: "signed" }),
  ...spelled("_Complex __complex __complex__", { role: "basic", word: "_Complex" }),
  ...spelled("const __const __const__", { role: "qualifier", qualifier: "const" }),
  ...spelled("volatile __volatile __volatile__", { role: "qualifier", qualifier: "volatile" }),
  ...spelled("_Atomic", { role: "qualifier", qualifier: "atomic" }),
  ...spelled("typedef", { role: "storage", storage: "typedef" }),
  ...spelled("extern", { role: "storage", storage: "extern" }),
  ...spelled("static", { role: "storage", storage: "static" }),
  ...spelled("inline __inline __inline__ __forceinline", { role: "storage", storage: "inline" }),
  ...spelled("_Thread_local thread_local __thread", { role: "storage", storage: "threadLocal" }),
  ...spelled("constexpr", { role: "storage", storage: "constexpr" }),
  ...spelled("struct union enum", { role: "tag" }),
  ...spelled("typeof __typeof __typeof__ typeof_unqual __typeof_unqual__", { role: "typeof" }),
  ...spelled("_BitInt", { role: "bitInt" }),
  ...spelled("__attribute__ __attribute __declspec _Alignas alignas asm __asm __asm__", { role: "attribute" }),
  ...spelled("__cdecl _cdecl __stdcall _stdcall __fastcall __thiscall __vectorcall __regcall", { role: "flag" }),
  ...spelled("_Nonnull", { role: "flag" }),
  ...spelled("restrict __restrict __restrict__ register auto _Noreturn __extension__", { role: "ignored" }),
  ...spelled("_Nullable _Null_unspecified _Nullable_result __unaligned __w64 __ptr64", { role: "ignored" }),
]);

/** Microsoft's sized integers, unless the header declares these names itself. */
export const SIZED_INTEGER_WORDS: ReadonlyMap<string, string> = new Map([
  ["__int8", "char"],
  ["__int16", "short"],
  ["__int32", "int"],
  ["__int64", "long long"],
]);

export const STATIC_ASSERTS = new Set(["_Static_assert", "static_assert"]);
