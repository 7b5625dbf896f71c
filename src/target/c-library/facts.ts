// What is known of each target's C library: its integer typedefs, its small structs and the values of its macros.
import { pointerSizedName, type IntegerName } from "../c-types.js";
import type { Target } from "../targets.js";

/** A row of a table: glibc, macOS, Microsoft's UCRT, MinGW-w64. `undefined` where the library has no such thing. */
type Row<T> = readonly [Cell<T>, Cell<T>, Cell<T>?, Cell<T>?];
type Cell<T> = T | ((target: Target) => T) | undefined;

const all = <T>(cell: Cell<T>): Row<T> => [cell, cell, cell, cell];
const unix = <T>(cell: Cell<T>): Row<T> => [cell, cell];
const windows = <T>(cell: Cell<T>): Row<T> => [undefined, undefined, cell, cell];

function cellOf<T extends string | number>(row: Row<T> | undefined, target: Target): T | undefined {
  const column =
    target.system === "linux" ? 0 : target.system === "darwin" ? 1 : target.layoutRules === "mingw" ? 3 : 2;
  const cell = row?.[column];
  return typeof cell === "function" ? cell(target) : cell;
}

const [UINT, ULONG, USHORT, ULLONG] = [
  "unsigned int",
  "unsigned long",
  "unsigned short",
  "unsigned long long",
] as const;

const INTEGERS = new Map<string, Row<IntegerName>>(
  Object.entries({
    time_t: ["long", "long", "long long", "long long"],
    clock_t: ["long", ULONG, "long", "long"],
    off_t: ["long", "long long", "long", "long"],
    off64_t: [({ int64 }) => int64, undefined, undefined, "long long"],
    ssize_t: [pointerSizedName, "long", undefined, "long long"],
    pid_t: ["int", "int", undefined, "long long"],
    mode_t: [UINT, USHORT, undefined, USHORT],
    dev_t: [({ int64 }) => `unsigned ${int64}`, "int", UINT, UINT],
    ino_t: [ULONG, ULLONG, USHORT, USHORT],
    uid_t: unix(UINT),
    gid_t: unix(UINT),
    id_t: unix(UINT),
    key_t: unix("int"),
    nlink_t: [({ architecture }) => (["aarch64", "i686"].includes(architecture) ? UINT : ULONG), USHORT],
    blksize_t: [({ architecture }) => (architecture === "aarch64" ? "int" : "long"), "int"],
    blkcnt_t: ["long", "long long"],
    useconds_t: [UINT, UINT, undefined, UINT],
    suseconds_t: ["long", "int"],
    clockid_t: ["int", UINT, undefined, "int"],
    socklen_t: [UINT, UINT, "int", "int"],
    sa_family_t: [USHORT, "unsigned char"],
    in_addr_t: unix(UINT),
    in_port_t: unix(USHORT),
    nfds_t: [ULONG, UINT],
    pthread_t: [ULONG, undefined, undefined, ULLONG],
    pthread_key_t: [UINT, ULONG, undefined, UINT],
    sig_atomic_t: all("int"),
    wint_t: [UINT, "int", USHORT, USHORT],
    wctype_t: [ULONG, UINT, USHORT, USHORT],
    char16_t: all(USHORT),
    char32_t: all(UINT),
    u_char: all("unsigned char"),
    u_short: all(USHORT),
    u_int: all(UINT),
    u_long: all(ULONG),
    ushort: unix(USHORT),
    uint: unix(UINT),
    ulong: [ULONG, undefined],
    errno_t: windows("int"),
    BOOL: windows("int"),
    BYTE: windows("unsigned char"),
    WORD: windows(USHORT),
    DWORD: windows(ULONG),
    UINT: windows(UINT),
    LONG: windows("long"),
    ULONG: windows(ULONG),
    LONGLONG: windows("long long"),
    ULONGLONG: windows(ULLONG),
    HRESULT: windows("long"),
    SIZE_T: windows(ULLONG),
    SSIZE_T: windows("long long"),
    INT_PTR: windows("long long"),
    UINT_PTR: windows(ULLONG),
    SOCKET: windows(ULLONG),
  } satisfies Record<string, Row<IntegerName>>),
);

/** The macros with which a program asks glibc and MinGW for 64 bits in a type that has 32. */
export const WIDENED_BY: ReadonlyMap<string, string> = new Map([
  ["off_t", "_FILE_OFFSET_BITS"],
  ["time_t", "_TIME_BITS"],
  ["ino_t", "_FILE_OFFSET_BITS"],
  ["blkcnt_t", "_FILE_OFFSET_BITS"],
]);

const TM = "int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;";

/** The members of structs. One that is not here is left incomplete, so that only pointers to it can be used. */
const STRUCTS = new Map<string, Row<string>>(
  Object.entries({
    "struct tm": [`${TM} long tm_gmtoff; const char *tm_zone;`, `${TM} long tm_gmtoff; char *tm_zone;`, TM, TM],
    "struct timespec": all(
      "time_t tv_sec; long tv_nsec;\n#if defined __i386__ && _TIME_BITS == 64\nint : 32;\n#endif\n",
    ),
    "struct timeval": [
      "time_t tv_sec, tv_usec;",
      "time_t tv_sec; int tv_usec;",
      "long tv_sec, tv_usec;",
      "long tv_sec, tv_usec;",
    ],
    "struct iovec": unix("void *iov_base; size_t iov_len;"),
    "struct pollfd": unix("int fd; short events, revents;"),
    "struct sockaddr": [
      "sa_family_t sa_family; char sa_data[14];",
      "unsigned char sa_len; sa_family_t sa_family; char sa_data[14];",
      "unsigned short sa_family; char sa_data[14];",
      "unsigned short sa_family; char sa_data[14];",
    ],
    div_t: all("int quot, rem;"),
    ldiv_t: all("long quot, rem;"),
    lldiv_t: all("long long quot, rem;"),
  } satisfies Record<string, Row<string>>),
);

const MACROS = new Map<string, Row<string | number>>(
  Object.entries({
    ...Object.fromEntries(
      Object.entries({
        ...{ EOF: "(-1)", SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2, EXIT_SUCCESS: 0, EXIT_FAILURE: 1 },
        ...{ EPERM: 1, ENOENT: 2, EINTR: 4, EIO: 5, EBADF: 9, ENOMEM: 12, EACCES: 13, EFAULT: 14, EBUSY: 16 },
        ...{ EEXIST: 17, EINVAL: 22, ENOSPC: 28, EPIPE: 32, EDOM: 33, ERANGE: 34 },
        ...{ SIGINT: 2, SIGILL: 4, SIGFPE: 8, SIGSEGV: 11, SIGTERM: 15, O_RDONLY: 0, O_WRONLY: 1, O_RDWR: 2 },
        ...{ STDIN_FILENO: 0, STDOUT_FILENO: 1, STDERR_FILENO: 2, AF_UNSPEC: 0, AF_INET: 2 },
        ...{ HUGE_VAL: "__builtin_huge_val()", HUGE_VALF: "__builtin_huge_valf()", HUGE_VALL: "__builtin_huge_vall()" },
        ...{ INFINITY: "__builtin_inff()", NAN: '__builtin_nanf("")' },
        ...{ M_E: "2.71828182845904523536", M_LOG2E: "1.44269504088896340736", M_LOG10E: "0.434294481903251827651" },
        ...{ M_LN2: "0.693147180559945309417", M_LN10: "2.30258509299404568402", M_PI: "3.14159265358979323846" },
        ...{ M_PI_2: "1.57079632679489661923", M_PI_4: "0.785398163397448309616", M_1_PI: "0.318309886183790671538" },
        ...{ M_2_PI: "0.636619772367581343076", M_2_SQRTPI: "1.12837916709551257390" },
        ...{ M_SQRT2: "1.41421356237309504880", M_SQRT1_2: "0.707106781186547524401" },
      }).map(([name, value]) => [name, all(value)]),
    ),
    BUFSIZ: [8192, 1024, 512, 512],
    FILENAME_MAX: [4096, 1024, 260, 260],
    PATH_MAX: [4096, 1024, undefined, 260],
    MAXPATHLEN: [4096, 1024, undefined, 260],
    MAX_PATH: windows(260),
    _MAX_PATH: windows(260),
    NAME_MAX: unix(255),
    MB_LEN_MAX: [16, 6, 5, 5],
    SSIZE_MAX: ["__PTRDIFF_MAX__", "__PTRDIFF_MAX__", undefined, "__PTRDIFF_MAX__"],
    RAND_MAX: [2147483647, 2147483647, 32767, 32767],
    CLOCKS_PER_SEC: ["1000000L", "1000000UL", "1000L", 1000],
    WEOF: ["0xffffffffU", "(-1)", "((wint_t)0xffff)", "((wint_t)0xffff)"],
    EAGAIN: [11, 35, 11, 11],
    EILSEQ: [84, 92, 42, 42],
    SIGABRT: [6, 6, 22, 22],
    O_CREAT: [0x40, 0x200, 0x100, 0x100],
    O_EXCL: [0x80, 0x800, 0x400, 0x400],
    O_TRUNC: [0x200, 0x400, 0x200, 0x200],
    O_APPEND: [0x400, 8, 8, 8],
    O_BINARY: windows(0x8000),
    __GLIBC__: [2, undefined],
    __WORDSIZE: [({ pointerBytes }) => 8 * pointerBytes, 64],
    __LITTLE_ENDIAN: [1234, undefined],
    __BIG_ENDIAN: [4321, undefined],
    __BYTE_ORDER: [1234, undefined],
    LITTLE_ENDIAN: [1234, 1234, undefined, 1234],
    BIG_ENDIAN: [4321, 4321, undefined, 4321],
    BYTE_ORDER: [1234, 1234, undefined, 1234],
  } satisfies Record<string, Row<string | number>>),
);

export function libraryInteger(name: string, target: Target): IntegerName | undefined {
  return cellOf(INTEGERS.get(name), target);
}

export function libraryStruct(name: string, target: Target): string | undefined {
  return cellOf(STRUCTS.get(name), target);
}

export function libraryMacro(name: string, target: Target): string | undefined {
  return cellOf(MACROS.get(name), target)?.toString();
}

/** Whether a table has a row for the name, so that an empty cell means that the library lacks it. */
export function hasLibraryFact(name: string): boolean {
  return INTEGERS.has(name) || STRUCTS.has(name) || MACROS.has(name);
}
