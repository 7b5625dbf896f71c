// Which header of the C library declares what. The facts themselves are in facts.ts.
import type { Target } from "../targets.js";
import { CTYPE, DLFCN, MATH, SIGNAL, STDIO, STDLIB, STRING, TIME, UNISTD, WCHAR } from "./prototypes.js";

export interface LibraryHeader {
  /** The targets that have it; by default, all. */
  readonly on?: (target: Target) => boolean;
  readonly includes?: string;
  /** What it also includes on Linux and macOS, as programs have come to expect. */
  readonly unixIncludes?: string;
  /** Typedef names and struct tags, as in `struct.tm`. */
  readonly types?: string;
  readonly macros?: string;
  /** C text that is the same for every target. */
  readonly text?: string;
}

const linux = ({ system }: Target): boolean => system === "linux";
const darwin = ({ system }: Target): boolean => system === "darwin";
const windows = ({ system }: Target): boolean => system === "windows";
const unix = (target: Target): boolean => !windows(target);
const posix = ({ layoutRules }: Target): boolean => layoutRules !== "microsoft";
const x86 = ({ architecture }: Target): boolean => architecture === "x86_64" || architecture === "i686";

const ENDIAN = "LITTLE_ENDIAN BIG_ENDIAN BYTE_ORDER __LITTLE_ENDIAN __BIG_ENDIAN __BYTE_ORDER";
const SEEK = "SEEK_SET SEEK_CUR SEEK_END";
const SOCKETS = { types: "struct.sockaddr struct.sockaddr_storage", macros: "AF_UNSPEC AF_INET AF_INET6" };

const formats = (bits: string, prefix: string): string =>
  [..."diouxX"].map((letter) => `#define PRI${letter}${bits} ${prefix} "${letter}"\n`).join("");

/** Headers of which only the name is known. They are read as empty, with a warning. */
const nameOnly = (on: LibraryHeader["on"], names: string): Record<string, LibraryHeader> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [`${name}.h`, { on }]));

export const LIBRARY_HEADERS: ReadonlyMap<string, LibraryHeader> = new Map(
  Object.entries({
    ...nameOnly(undefined, "fenv tgmath stdatomic"),
    ...nameOnly(posix, "libgen getopt sched semaphore utime sys/file"),
    ...nameOnly(
      unix,
      `fnmatch glob grp langinfo netdb pwd regex spawn syslog termios sys/ioctl sys/mman sys/resource sys/un sys/utsname
      sys/wait netinet/tcp net/if`,
    ),
    ...nameOnly(windows, "io process direct tchar intrin"),
    ...nameOnly(
      x86,
      "mmintrin xmmintrin emmintrin pmmintrin tmmintrin smmintrin nmmintrin immintrin x86intrin mm3dnow cpuid",
    ),
    ...nameOnly(({ architecture }) => architecture === "aarch64", "arm_neon"),
    ...nameOnly(({ architecture }) => architecture === "powerpc64le", "altivec"),

    "features.h": { on: linux, includes: "sys/cdefs.h", macros: "__GLIBC__ __GLIBC_MINOR__ __WORDSIZE" },
    "sys/cdefs.h": { on: posix, text: "#define __BEGIN_DECLS\n#define __END_DECLS\n#define __P(list) list" },
    "endian.h": { on: linux, macros: ENDIAN },
    "machine/endian.h": { on: darwin, macros: ENDIAN },
    "Availability.h": { on: darwin, text: "#define __MAC_OS_X_VERSION_MIN_REQUIRED 110000" },
    "AvailabilityMacros.h": { on: darwin, text: "#define MAC_OS_X_VERSION_MIN_REQUIRED 110000" },
    // Apple's compilers define what this header does.
    "TargetConditionals.h": { on: darwin, text: "" },

    "ctype.h": { text: CTYPE },
    "errno.h": {
      macros: `errno EPERM ENOENT EINTR EIO EBADF ENOMEM EACCES EFAULT EBUSY EEXIST EINVAL ENOSPC EPIPE EDOM ERANGE
        EAGAIN EILSEQ ENOSYS ENOTSUP EOVERFLOW ETIMEDOUT EWOULDBLOCK`,
      types: "errno_t",
    },
    "inttypes.h": {
      includes: "stdint.h",
      text: `${formats("32", "")}#if defined __linux__ && defined __LP64__\n${formats("64", '"l"')}#else\n${formats("64", '"ll"')}#endif`,
    },
    "limits.h": { macros: "PATH_MAX NAME_MAX MB_LEN_MAX SSIZE_MAX" },
    "locale.h": {
      includes: "stddef.h",
      types: "struct.lconv",
      text: "char *setlocale(int category, const char *name);",
    },
    "math.h": {
      macros: `HUGE_VAL HUGE_VALF HUGE_VALL INFINITY NAN M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_PI M_PI_2 M_PI_4 M_1_PI
        M_2_PI M_2_SQRTPI M_SQRT2 M_SQRT1_2 FP_NAN FP_INFINITE FP_ZERO FP_SUBNORMAL FP_NORMAL`,
      text: `${MATH}
#if __FLT_EVAL_METHOD__ == 2
typedef long double float_t, double_t;
#else
typedef float float_t;
typedef double double_t;
#endif`,
    },
    "setjmp.h": { text: "typedef struct __jmp_buf_tag jmp_buf[1], sigjmp_buf[1];" },
    "signal.h": {
      unixIncludes: "sys/types.h",
      types: "sig_atomic_t sigset_t siginfo_t struct.sigaction",
      macros: "SIGINT SIGILL SIGFPE SIGSEGV SIGTERM SIGABRT SIG_DFL SIG_IGN SIG_ERR NSIG",
      text: SIGNAL,
    },
    "stdio.h": {
      includes: "stddef.h stdarg.h",
      unixIncludes: "sys/types.h",
      types: "FILE fpos_t",
      macros: `EOF ${SEEK} BUFSIZ FILENAME_MAX FOPEN_MAX L_tmpnam TMP_MAX _IOFBF _IOLBF _IONBF stdin stdout stderr`,
      text: STDIO,
    },
    "stdlib.h": {
      includes: "stddef.h",
      unixIncludes: "sys/types.h",
      types: "div_t ldiv_t lldiv_t errno_t",
      macros: "EXIT_SUCCESS EXIT_FAILURE RAND_MAX MB_CUR_MAX _MAX_PATH",
      text: STDLIB,
    },
    "string.h": { includes: "stddef.h", text: STRING },
    "time.h": {
      includes: "stddef.h",
      types: "time_t clock_t clockid_t struct.tm struct.timespec",
      macros: "CLOCKS_PER_SEC",
      text: TIME,
    },
    "uchar.h": { includes: "stddef.h", types: "char16_t char32_t mbstate_t" },
    "wchar.h": { includes: "stddef.h stdarg.h", types: "wint_t mbstate_t FILE", macros: "WEOF", text: WCHAR },
    "wctype.h": { includes: "stddef.h", types: "wint_t wctype_t", macros: "WEOF" },

    "mm_malloc.h": { on: x86, includes: "stdlib.h" },
    "alloca.h": { on: unix, includes: "stddef.h" },
    "malloc.h": { on: (target) => !darwin(target), includes: "stdlib.h" },
    "memory.h": { includes: "string.h" },
    "strings.h": { on: posix, includes: "string.h" },
    "dirent.h": { on: posix, includes: "sys/types.h", types: "DIR struct.dirent" },
    "dlfcn.h": { on: unix, macros: "RTLD_LAZY RTLD_NOW RTLD_GLOBAL RTLD_LOCAL", text: DLFCN },
    "fcntl.h": { includes: "sys/types.h", macros: "O_RDONLY O_WRONLY O_RDWR O_CREAT O_EXCL O_TRUNC O_APPEND O_BINARY" },
    "poll.h": { on: unix, types: "nfds_t struct.pollfd", macros: "POLLIN POLLOUT POLLPRI POLLERR POLLHUP POLLNVAL" },
    "pthread.h": {
      on: posix,
      includes: "sys/types.h time.h",
      types: `pthread_t pthread_key_t pthread_attr_t pthread_mutex_t pthread_mutexattr_t pthread_cond_t
        pthread_condattr_t pthread_rwlock_t pthread_once_t`,
      macros: "PTHREAD_MUTEX_INITIALIZER PTHREAD_COND_INITIALIZER",
      text: "#ifdef __APPLE__\ntypedef struct _opaque_pthread_t *pthread_t;\n#endif",
    },
    "unistd.h": {
      on: posix,
      includes: "sys/types.h",
      macros: `${SEEK} STDIN_FILENO STDOUT_FILENO STDERR_FILENO _POSIX_VERSION`,
      text: UNISTD,
    },
    "sys/param.h": { on: posix, includes: "sys/types.h limits.h", macros: `MAXPATHLEN ${ENDIAN}` },
    "sys/select.h": { on: unix, includes: "sys/time.h" },
    "sys/socket.h": {
      on: unix,
      includes: "sys/uio.h sys/time.h",
      ...SOCKETS,
      types: `socklen_t sa_family_t ${SOCKETS.types}`,
    },
    "netinet/in.h": {
      on: unix,
      includes: "sys/socket.h",
      types: "in_addr_t in_port_t struct.in_addr struct.sockaddr_in struct.sockaddr_in6",
    },
    "arpa/inet.h": { on: unix, includes: "netinet/in.h" },
    "sys/stat.h": { includes: "sys/types.h", types: "struct.stat" },
    "sys/time.h": { on: posix, includes: "sys/types.h time.h", types: "struct.timeval fd_set", macros: "FD_SETSIZE" },
    "sys/types.h": {
      includes: "stddef.h",
      unixIncludes: "stdint.h",
      types: `time_t clock_t off_t off64_t ssize_t pid_t mode_t dev_t ino_t uid_t gid_t id_t key_t nlink_t blksize_t
        blkcnt_t useconds_t suseconds_t u_char u_short u_int u_long ushort uint ulong`,
    },
    "sys/uio.h": { on: unix, includes: "sys/types.h", types: "struct.iovec" },

    "basetsd.h": { on: windows, types: "SIZE_T SSIZE_T INT_PTR UINT_PTR" },
    "windows.h": {
      on: windows,
      includes: "basetsd.h stddef.h stdarg.h",
      types: "BOOL BYTE WORD DWORD UINT LONG ULONG LONGLONG ULONGLONG HRESULT CRITICAL_SECTION",
      macros: "MAX_PATH",
      text: `#define WINAPI __stdcall\n#define APIENTRY __stdcall\n#define CALLBACK __stdcall\n#define FALSE 0\n#define TRUE 1
typedef void *HANDLE, *LPVOID;
typedef struct HWND__ *HWND;
typedef struct HINSTANCE__ *HINSTANCE, *HMODULE;
typedef wchar_t WCHAR, *LPWSTR;
typedef const wchar_t *LPCWSTR;
typedef char *LPSTR;
typedef const char *LPCSTR;`,
    },
    "winsock2.h": {
      on: windows,
      includes: "windows.h",
      ...SOCKETS,
      types: `SOCKET struct.timeval fd_set ${SOCKETS.types}`,
      text: "#define INVALID_SOCKET ((SOCKET)~0)",
    },
    "ws2tcpip.h": { on: windows, includes: "winsock2.h", types: "socklen_t" },
  } satisfies Record<string, LibraryHeader>),
);

/** A header that shows whose C library a directory holds. */
export function telltaleHeader({ architecture, system, layoutRules }: Target): string {
  if (system === "darwin") return "sys/_symbol_aliasing.h";
  if (system === "windows") return layoutRules === "mingw" ? "_mingw.h" : "corecrt_wstdio.h";
  return `gnu/stubs-${{ x86_64: "64", aarch64: "lp64", i686: "32", powerpc64le: "64-v2" }[architecture]}.h`;
}

export function isNameOnly({ includes, types, macros, text }: LibraryHeader): boolean {
  return (includes ?? types ?? macros ?? text) === undefined;
}

let macroNames: ReadonlySet<string> | undefined;

/** Whether the C library of some target defines this macro. */
export function isLibraryMacro(name: string): boolean {
  macroNames ??= new Set([...LIBRARY_HEADERS.values()].flatMap(({ macros }) => macros?.split(/\s+/) ?? []));
  return macroNames.has(name);
}
