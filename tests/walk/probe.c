/* What the walk needs and Lua lacks. Preloaded, it also fences the process in: see `trespass`. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* These are alike in every Lua, so one build needs no headers and suits them all. */
typedef struct lua_State lua_State;
void lua_pushnumber(lua_State *, double);
double luaL_checknumber(lua_State *, int);
const char *luaL_checklstring(lua_State *, int, size_t *);
const char *lua_getupvalue(lua_State *, int, int);
int luaL_error(lua_State *, const char *, ...);

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { TRESPASS = 77, FIRST_DESCRIPTOR = 128 };

static in_port_t own_port;

static int give(lua_State *L, double number) {
    lua_pushnumber(L, number);
    return 1;
}

/* Ends the process before it looks up a name, or reaches any address but its own listener's. */
static void trespass(int did) {
    if (did) _exit(TRESPASS);
}

static int is_loopback(const struct sockaddr_in *address, in_port_t port) {
    return address->sin_family == AF_INET && address->sin_addr.s_addr == htonl(INADDR_LOOPBACK) &&
           address->sin_port == port;
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
    trespass(!host || strcmp(host, "127.0.0.1"));
    return NEXT(getaddrinfo)(host, service, hints, found);
}

int connect(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size) {
    trespass(!own_port || !is_loopback(address.__sockaddr_in__, own_port));
    return NEXT(connect)(descriptor, address, size);
}

/* To wait for a silent peer is no hang, so such waits are cut short. */
static void hurry(int descriptor) {
    struct timeval moment = {.tv_usec = 1000};
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &moment, sizeof moment);
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &moment, sizeof moment);
}

int bind(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size) {
    trespass(!is_loopback(address.__sockaddr_in__, 0) && !is_loopback(address.__sockaddr_in__, own_port));
    hurry(descriptor);
    return NEXT(bind)(descriptor, address, size);
}

static void *hang_up_on_all(void *listener) {
    for (;;) close(accept((int)(long)listener, NULL, NULL));
    return NULL;
}

/* Starts the one listener that may be reached, and gives its port. */
int probe_listen(lua_State *L) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    long listener = socket(AF_INET, SOCK_STREAM, 0);
    pthread_t thread;
    if (NEXT(bind)(listener, &address, size) || listen(listener, 128) || getsockname(listener, &address, &size) ||
        pthread_create(&thread, NULL, hang_up_on_all, (void *)listener))
        return luaL_error(L, "cannot listen on loopback");
    own_port = address.sin_port;
    return give(L, ntohs(own_port));
}

/* Two joined sockets. No number is given twice, so one that was closed never comes to mean something else. */
int probe_pair(lua_State *L) {
    static int next = FIRST_DESCRIPTOR;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends)) return luaL_error(L, "no socket pair");
    for (int end = 0; end < 2; end++) {
        int moved = fcntl(ends[end], F_DUPFD, next);
        if (moved < 0) return luaL_error(L, "no descriptor left");
        close(ends[end]);
        hurry(moved);
        next = moved + 1;
        give(L, moved);
    }
    return 2;
}

/* Gives nothing in the child. The parent waits, and gets the exit status or minus the signal. */
int probe_fork(lua_State *L) {
    int status;
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_DATA, &(struct rlimit){1 << 30, 1 << 30});
        setsid();                 /* An engine may prompt on the terminal. */
        signal(SIGPIPE, SIG_DFL); /* LuaSocket ignores it, but a host need not. */
        return 0;
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) return luaL_error(L, "cannot fork");
    return give(L, WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status));
}

int probe_exit(lua_State *L) {
    (void)L;
    fflush(NULL);
    _exit(0);
}

int probe_raise(lua_State *L) {
    return raise(luaL_checknumber(L, 1));
}

/* SIGPROF comes after so many seconds of work, and SIGALRM after six times as long by the clock. */
int probe_allow(lua_State *L) {
    int seconds = luaL_checknumber(L, 1);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
    alarm(6 * seconds);
    return 0;
}

static unsigned long (*next_error)(void);
static void *(*open_file)(const char *, const char *);

/* Finds the error queue of the library at a path. Gives nothing if the library keeps it to itself. */
int probe_find_queue(lua_State *L) {
    void *library = dlopen(luaL_checklstring(L, 1, NULL), RTLD_NOW);
    next_error = dlsym(library, "ERR_get_error");
    open_file = dlsym(library, "BIO_new_file");
    return next_error ? give(L, 1) : 0;
}

/* Empties the queue, and gives its first code if it had one. */
int probe_leftover(lua_State *L) {
    unsigned long first = next_error ? next_error() : 0;
    while (first && next_error()) {}
    return first ? give(L, first) : 0;
}

/* Leaves an entry in the queue, to show that `leftover` sees it. */
int probe_litter(lua_State *L) {
    (void)L;
    open_file("absent", "r");
    return 0;
}

/* Lua 5.1's `debug.getupvalue` refuses C functions. */
int probe_first_upvalue(lua_State *L) {
    return lua_getupvalue(L, 1, 1) != NULL;
}
