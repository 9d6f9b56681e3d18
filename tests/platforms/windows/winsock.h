/* Lets tests/lua55/descriptors.c compile for Windows. It is included before that file's first line. */
#include <winsock2.h>
#include <ws2tcpip.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#undef errno
#undef EAGAIN
#undef EWOULDBLOCK
#undef ECONNRESET
#undef ECONNABORTED
#undef ECONNREFUSED
#undef EADDRINUSE
#undef EPIPE
#define errno winsock_error
#define EAGAIN WSAEWOULDBLOCK
#define EWOULDBLOCK WSAEWOULDBLOCK
#define ECONNRESET WSAECONNRESET
#define ECONNABORTED WSAECONNABORTED
#define ECONNREFUSED WSAECONNREFUSED
#define EADDRINUSE WSAEADDRINUSE
#define EPIPE WSAESHUTDOWN
#define SHUT_RD SD_RECEIVE
#define SHUT_WR SD_SEND
#define SHUT_RDWR SD_BOTH

typedef ULONG nfds_t;

static int winsock_error;

static int noted(int result) {
  if (result < 0) winsock_error = WSAGetLastError();
  return result;
}

static int wait_for(struct pollfd *watched, nfds_t count, int milliseconds) {
  if (count > 0) return noted(WSAPoll(watched, count, milliseconds));
  Sleep(milliseconds);
  return 0;
}

static void read_clock(struct timespec *now) {
  FILETIME file_time;
  GetSystemTimeAsFileTime(&file_time);
  int64_t ticks = ((int64_t)file_time.dwHighDateTime << 32 | file_time.dwLowDateTime) - 116444736000000000;
  *now = (struct timespec){ticks / 10000000, ticks % 10000000 * 100};
}

#define accept(...) noted(accept(__VA_ARGS__))
#define bind(...) noted(bind(__VA_ARGS__))
#define connect(...) noted(connect(__VA_ARGS__))
#define getsockname(...) noted(getsockname(__VA_ARGS__))
#define listen(...) noted(listen(__VA_ARGS__))
#define recvfrom(...) noted(recvfrom(__VA_ARGS__))
#define sendto(...) noted(sendto(__VA_ARGS__))
#define shutdown(...) noted(shutdown(__VA_ARGS__))
#define socket(...) noted(socket(__VA_ARGS__))
#define getsockopt(socket, level, name, value, size) noted(getsockopt(socket, level, name, (char *)value, size))
#define setsockopt(socket, level, name, value, size) noted(setsockopt(socket, level, name, (char *)value, size))
#define close(socket) noted(closesocket(socket))
#define fcntl(socket, command, flags) noted(ioctlsocket(socket, FIONBIO, &(u_long){1}))
#define poll wait_for
#define clock_gettime(clock, now) read_clock(now)
/* The call that is made when the module opens. */
#define signal(...) WSAStartup(MAKEWORD(2, 2), &(WSADATA){0})
