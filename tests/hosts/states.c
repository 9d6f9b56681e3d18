/* A host with many Lua states: `states MODE SOURCE`. SOURCE returns a function, which is the work.
 * It does not link OpenSSL, so each last lua_close asks the loader to unload that too. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

enum { THREADS = 4, WAVES = 3, STATES_PER_THREAD = 5 };

static const char *source;
static atomic_int uses;

static void fail(const char *message) {
  fprintf(stderr, "%s\n", message ? message : "an error that is no string");
  _Exit(1);
}

static lua_State *open_state(void) {
  lua_State *state = luaL_newstate();
  if (!state) fail("no memory for a state");
  luaL_openlibs(state);
  if (luaL_dostring(state, source)) fail(lua_tostring(state, -1));
  return state;
}

static void *use(void *state) {
  lua_pushvalue(state, -1);
  if (lua_pcall(state, 0, 0, 0)) fail(lua_tostring(state, -1));
  uses++;
  return NULL;
}

static void *close_state(void *state) {
  lua_close(state);
  return NULL;
}

static void *open_use_and_close(void *unused) {
  for (int count = 0; count < STATES_PER_THREAD; count++) {
    lua_State *state = open_state();
    use(state);
    close_state(state);
  }
  return unused;
}

static void on_new_threads(void *(*work)(void *), lua_State *states[THREADS]) {
  pthread_t threads[THREADS];
  for (int index = 0; index < THREADS; index++)
    if (pthread_create(&threads[index], NULL, work, states[index])) fail("cannot start a thread");
  for (int index = 0; index < THREADS; index++) pthread_join(threads[index], NULL);
}

/* No state is open between waves, and each thread ends after its last state has. */
static void own_states(void) {
  lua_State *none[THREADS] = {0};
  for (int wave = 0; wave < WAVES; wave++) on_new_threads(open_use_and_close, none);
  open_use_and_close(NULL);
}

/* One thread opens the states, others use them side by side, and yet others close them. */
static void pooled_states(void) {
  lua_State *pool[THREADS];
  for (int index = 0; index < THREADS; index++) pool[index] = open_state();
  for (int wave = 0; wave < WAVES; wave++) on_new_threads(use, pool);
  on_new_threads(close_state, pool);
}

/* The main thread's caches are freed by exit, which is after OpenSSL has gone. */
static void shut_openssl_down(void) {
  open_use_and_close(NULL);
  void *library = dlopen("libcrypto.so.3", RTLD_NOW);
  void (*cleanup)(void) = library ? (void (*)(void))dlsym(library, "OPENSSL_cleanup") : NULL;
  if (!cleanup) fail(dlerror());
  cleanup();
}

int main(int count, char **arguments) {
  if (count != 3) fail("usage: states serial|own|pooled|shutdown SOURCE");
  source = arguments[2];
  if (!strcmp(arguments[1], "serial")) open_use_and_close(NULL);
  if (!strcmp(arguments[1], "own")) own_states();
  if (!strcmp(arguments[1], "pooled")) pooled_states();
  if (!strcmp(arguments[1], "shutdown")) shut_openssl_down();
  printf("%d uses\n", uses);
  return 0;
}
