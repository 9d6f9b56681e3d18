/* The system calls under modules/socket.lua. Sockets never block, and a failure gives nil and a message. */
#define _POSIX_C_SOURCE 200809L
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "lauxlib.h"

typedef union {
  struct sockaddr any;
  struct sockaddr_in four;
  struct sockaddr_in6 six;
} Address;

/* LuaSocket's words, where it has its own. */
static const char *message_for(int code) {
  if (code == EAGAIN || code == EWOULDBLOCK || code == EINPROGRESS) return "timeout";
  if (code == ECONNRESET || code == ECONNABORTED || code == EPIPE) return "closed";
  if (code == ECONNREFUSED) return "connection refused";
  if (code == EADDRINUSE) return "address already in use";
  return strerror(code);
}

static int give(lua_State *lua, lua_Integer result) {
  if (result >= 0) {
    lua_pushinteger(lua, result);
    return 1;
  }
  const char *message = message_for(errno);
  lua_pushnil(lua);
  lua_pushstring(lua, message);
  return 2;
}

static int give_socket(lua_State *lua, int created) {
  return give(lua, created < 0 || fcntl(created, F_SETFL, O_NONBLOCK) < 0 ? -1 : created);
}

static int give_address(lua_State *lua, const Address *address) {
  char host[INET6_ADDRSTRLEN];
  int is_six = address->any.sa_family == AF_INET6;
  const void *bytes = is_six ? (const void *)&address->six.sin6_addr : &address->four.sin_addr;
  lua_pushstring(lua, inet_ntop(address->any.sa_family, bytes, host, sizeof host));
  lua_pushinteger(lua, ntohs(is_six ? address->six.sin6_port : address->four.sin_port));
  return 2;
}

static int descriptor(lua_State *lua) { return (int)luaL_checkinteger(lua, 1); }

/* Reads a numeric host at `index` and a port after it, and gives the size. */
static socklen_t read_address(lua_State *lua, int index, Address *address) {
  const char *host = luaL_checkstring(lua, index);
  uint16_t port = htons((uint16_t)luaL_checkinteger(lua, index + 1));
  if (strchr(host, ':')) {
    address->six = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = port};
    luaL_argcheck(lua, inet_pton(AF_INET6, host, &address->six.sin6_addr) == 1, index, "not an address");
    return sizeof address->six;
  }
  address->four = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = port};
  luaL_argcheck(lua, inet_pton(AF_INET, host, &address->four.sin_addr) == 1, index, "not an address");
  return sizeof address->four;
}

/* open(is_datagram, is_ipv6) */
static int call_open(lua_State *lua) {
  int type = lua_toboolean(lua, 1) ? SOCK_DGRAM : SOCK_STREAM;
  return give_socket(lua, socket(lua_toboolean(lua, 2) ? AF_INET6 : AF_INET, type, 0));
}

static int call_accept(lua_State *lua) { return give_socket(lua, accept(descriptor(lua), NULL, NULL)); }

static int call_close(lua_State *lua) { return give(lua, close(descriptor(lua))); }

static int call_listen(lua_State *lua) { return give(lua, listen(descriptor(lua), (int)luaL_optinteger(lua, 2, 32))); }

static int call_bind(lua_State *lua) {
  Address address;
  socklen_t size = read_address(lua, 2, &address);
  return give(lua, bind(descriptor(lua), &address.any, size));
}

static int call_connect(lua_State *lua) {
  Address address;
  socklen_t size = read_address(lua, 2, &address);
  return give(lua, connect(descriptor(lua), &address.any, size));
}

/* How a `connect` that had to wait has ended. */
static int call_outcome(lua_State *lua) {
  int code;
  socklen_t size = sizeof code;
  if (getsockopt(descriptor(lua), SOL_SOCKET, SO_ERROR, &code, &size) < 0) return give(lua, -1);
  errno = code;
  return give(lua, code ? -1 : 0);
}

static int call_name(lua_State *lua) {
  Address address;
  socklen_t size = sizeof address;
  return getsockname(descriptor(lua), &address.any, &size) < 0 ? give(lua, -1) : give_address(lua, &address);
}

static int call_shutdown(lua_State *lua) {
  static const char *const names[] = {"receive", "send", "both", NULL};
  static const int sides[] = {SHUT_RD, SHUT_WR, SHUT_RDWR};
  return give(lua, shutdown(descriptor(lua), sides[luaL_checkoption(lua, 2, "both", names)]));
}

/* option(descriptor, name, is_on_or_size, seconds_to_linger) */
static int call_option(lua_State *lua) {
  static const char *const names[] = {"reuseaddr", "tcp-nodelay", "recv-buffer-size", "linger", NULL};
  int is_on = lua_toboolean(lua, 3), size = (int)lua_tointeger(lua, 3);
  struct linger linger = {.l_onoff = is_on, .l_linger = (int)lua_tointeger(lua, 4)};
  switch (luaL_checkoption(lua, 2, NULL, names)) {
    case 0: return give(lua, setsockopt(descriptor(lua), SOL_SOCKET, SO_REUSEADDR, &is_on, sizeof is_on));
    case 1: return give(lua, setsockopt(descriptor(lua), IPPROTO_TCP, TCP_NODELAY, &is_on, sizeof is_on));
    case 2: return give(lua, setsockopt(descriptor(lua), SOL_SOCKET, SO_RCVBUF, &size, sizeof size));
    default: return give(lua, setsockopt(descriptor(lua), SOL_SOCKET, SO_LINGER, &linger, sizeof linger));
  }
}

/* send(descriptor, data, bytes_to_skip, [host, port]) gives the count sent. */
static int call_send(lua_State *lua) {
  Address address;
  size_t length, skipped = (size_t)luaL_checkinteger(lua, 3);
  const char *data = luaL_checklstring(lua, 2, &length);
  luaL_argcheck(lua, skipped <= length, 3, "past the end");
  socklen_t size = lua_isnoneornil(lua, 4) ? 0 : read_address(lua, 4, &address);
  return give(lua, sendto(descriptor(lua), data + skipped, length - skipped, 0, size ? &address.any : NULL, size));
}

/* receive(descriptor, most) gives the bytes, and a datagram's host and port. */
static int call_receive(lua_State *lua) {
  char data[65536];
  Address address = {.any.sa_family = AF_UNSPEC};
  socklen_t size = sizeof address;
  size_t most = (size_t)luaL_optinteger(lua, 2, sizeof data);
  ssize_t count = recvfrom(descriptor(lua), data, most < sizeof data ? most : sizeof data, 0, &address.any, &size);
  if (count < 0) return give(lua, -1);
  lua_pushlstring(lua, data, (size_t)count);
  return 1 + (size && address.any.sa_family != AF_UNSPEC ? give_address(lua, &address) : 0);
}

/* wait(descriptors, to_write, [seconds]) gives the set of those that are ready. */
static int call_wait(lua_State *lua) {
  nfds_t count = (nfds_t)luaL_len(lua, 1);
  short events = lua_toboolean(lua, 2) ? POLLOUT : POLLIN;
  int milliseconds = lua_isnoneornil(lua, 3) ? -1 : (int)(luaL_checknumber(lua, 3) * 1000 + 0.999);
  struct pollfd *watched = lua_newuserdatauv(lua, count * sizeof *watched, 0);
  for (nfds_t index = 0; index < count; index++) {
    lua_geti(lua, 1, (lua_Integer)index + 1);
    watched[index] = (struct pollfd){.fd = (int)luaL_checkinteger(lua, -1), .events = events};
    lua_pop(lua, 1);
  }
  while (poll(watched, count, milliseconds) < 0) {
    if (errno != EINTR) return luaL_error(lua, "poll: %s", strerror(errno));
  }
  lua_newtable(lua);
  for (nfds_t index = 0; index < count; index++) {
    if (!watched[index].revents) continue;
    lua_pushboolean(lua, 1);
    lua_seti(lua, -2, watched[index].fd);
  }
  return 1;
}

static int call_now(lua_State *lua) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  lua_pushnumber(lua, (lua_Number)now.tv_sec + now.tv_nsec / 1e9);
  return 1;
}

int luaopen_descriptors(lua_State *lua) {
  static const luaL_Reg functions[] = {
      {"accept", call_accept},   {"bind", call_bind},       {"close", call_close}, {"connect", call_connect},
      {"listen", call_listen},   {"name", call_name},       {"now", call_now},     {"open", call_open},
      {"option", call_option},   {"outcome", call_outcome}, {"send", call_send},   {"shutdown", call_shutdown},
      {"receive", call_receive}, {"wait", call_wait},       {NULL, NULL},
  };
  signal(SIGPIPE, SIG_IGN); /* As LuaSocket does, and only once it is required. */
  luaL_newlib(lua, functions);
  return 1;
}
