/* lua5.5 [-e CHUNK]... [SCRIPT [ARGUMENT]...]
 * The lua-src crate has Lua's library but not its command. */
#include <stdio.h>
#include <string.h>

#include "lauxlib.h"
#include "lualib.h"

int luaopen_descriptors(lua_State *lua);

static int add_traceback(lua_State *lua) {
  luaL_traceback(lua, lua, luaL_tolstring(lua, 1, NULL), 1);
  return 1;
}

static int run(lua_State *lua) {
  int count = (int)lua_tointeger(lua, 1);
  char **words = lua_touserdata(lua, 2);
  luaL_openlibs(lua);
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(lua, luaopen_descriptors);
  lua_setfield(lua, -2, "descriptors");

  int script = 1;
  while (script + 1 < count && strcmp(words[script], "-e") == 0) script += 2;

  lua_newtable(lua);
  for (int index = 0; index < count; index++) {
    lua_pushstring(lua, words[index]);
    lua_rawseti(lua, -2, script < count ? index - script : index);
  }
  lua_setglobal(lua, "arg");

  for (int chunk = 2; chunk < script; chunk += 2) {
    if (luaL_loadstring(lua, words[chunk]) != LUA_OK) return lua_error(lua);
    lua_call(lua, 0, 0);
  }
  if (script < count) {
    if (luaL_loadfile(lua, words[script]) != LUA_OK) return lua_error(lua);
    luaL_checkstack(lua, count, "too many arguments");
    for (int index = script + 1; index < count; index++) lua_pushstring(lua, words[index]);
    lua_call(lua, count - script - 1, 0);
  }
  return 0;
}

int main(int count, char **words) {
  lua_State *lua = luaL_newstate();
  if (!lua) return 1;
  lua_pushcfunction(lua, add_traceback);
  lua_pushcfunction(lua, run);
  lua_pushinteger(lua, count);
  lua_pushlightuserdata(lua, words);
  int failed = lua_pcall(lua, 2, 0, 1) != LUA_OK;
  if (failed) fprintf(stderr, "%s: %s\n", words[0], lua_tostring(lua, -1));
  lua_close(lua);
  return failed;
}
