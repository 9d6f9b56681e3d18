/* What the claims are compiled after: the headers, and the words that the claims are written in. */

#define _GNU_SOURCE
#define OPENSSL_SUPPRESS_DEPRECATED

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef _WIN32
#include <io.h>
#include <winsock2.h>
#include <ws2tcpip.h>
#include <wincrypt.h>
#else
#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>
#endif

/* Each release adds `const` to more prototypes, so no one declaration could match them all in that. */
#define const

#include <openssl/asn1.h>
#include <openssl/bio.h>
#include <openssl/bn.h>
#include <openssl/cms.h>
#include <openssl/conf.h>
#include <openssl/conf_api.h>
#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/decoder.h>
#include <openssl/dh.h>
#include <openssl/ec.h>
#include <openssl/encoder.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <openssl/objects.h>
#include <openssl/ocsp.h>
#include <openssl/params.h>
#include <openssl/pem.h>
#include <openssl/pkcs12.h>
#include <openssl/pkcs7.h>
#include <openssl/proverr.h>
#include <openssl/provider.h>
#include <openssl/rand.h>
#include <openssl/rsa.h>
#include <openssl/srp.h>
#include <openssl/ssl.h>
#include <openssl/store.h>
#include <openssl/ts.h>
#include <openssl/ui.h>
#include <openssl/x509v3.h>

/* One macro for each `cfg` that a declaration stands under. An unknown one is an error, by -Wundef. */
#if OPENSSL_VERSION_MAJOR < 4 && !defined OPENSSL_NO_ENGINE && !defined OPENSSL_NO_DEPRECATED_3_0
#include <openssl/engine.h>
#define CFG_engines 1
#else
#define CFG_engines 0
#endif
#define CFG_srp (!defined OPENSSL_NO_SRP && !defined OPENSSL_NO_DEPRECATED_3_0)
#define CFG_test 0
#define CFG_windows defined _WIN32
#define CFG_unix !CFG_windows
#define CFG_target_vendor_apple defined __APPLE__
#define CFG_target_os_android defined __ANDROID__
#define CFG_target_os_freebsd defined __FreeBSD__
#define CFG_target_os_linux (defined __linux__ && !defined __ANDROID__)
#define CFG_target_os_netbsd defined __NetBSD__
#define CFG_target_os_openbsd defined __OpenBSD__
#pragma GCC diagnostic error "-Wundef"

/* A parameter that points to `u8` may be any of these. */
typedef union __attribute__((transparent_union)) {
    unsigned char *octets;
    char *characters;
    void *memory;
} bytes;

/* A result that 4.0 added. C lets a caller ignore it. */
#if OPENSSL_VERSION_MAJOR < 4
typedef void int_since_4;
#else
typedef int int_since_4;
#endif

#define AS_WIDE_AS_INT(type) __typeof__(__builtin_choose_expr(sizeof(type) == sizeof(int), (type)0, 0))
#define CALLEE(pointer) __typeof__(*(pointer)0)
#define SAME_TYPE(a, b) __builtin_types_compatible_p(a, b)
#define SAME_VALUE(a, b) ((long long)(a) == (long long)(b))
#define SAME_MEMBER(a, b, member) \
    (offsetof(a, member) == offsetof(b, member) && SAME_TYPE(__typeof__(((a *)0)->member), __typeof__(((b *)0)->member)))
