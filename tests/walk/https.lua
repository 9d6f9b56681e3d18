-- `ssl.https`, or false on Lua 5.5: it stands on the real LuaSocket, which Debian lacks there.
return _VERSION ~= "Lua 5.5" and require "ssl.https"
