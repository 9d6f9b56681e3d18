local shell = require "support.shell"

local function check(path, code)
  local root = shell.folder()
  shell.run(("mkdir -p %s/$(dirname %s)"):format(root, path))
  shell.write(root .. "/" .. path, code)
  shell.write(root .. "/error.rs", "")
  local passed, _, errors = shell.try(shell.interpreter .. " tests/layers/check.lua " .. root)
  return passed, errors
end

describe("the check of layers #posix", function()
  it("passes imports that point down or sideways", function()
    assert.is_true((check("logic/a/b.rs", [[
// See crate::api::x509.
use super::super::reader;
use crate::{error::Error, sys::{api, bind}};
mod tests {
    use super::*;
}]])))
  end)

  for _, case in ipairs {
    { "logic/a.rs", "use crate::api::pkey::Key;", "logic imports api" },
    { "logic/a.rs", "use crate::{\n  error::{Error, Result},\n  bind::Call,\n};", "logic imports bind" },
    { "logic/a/mod.rs", "fn f() { super::super::api::register() }", "logic imports api" },
    { "logic/a.rs", "use mlua::Lua;", "logic imports mlua" },
    { "sys/a.rs", "use crate::*;", "sys imports *" },
    { "sys/mod.rs", "use super::logic;", "sys imports logic" },
    { "bind/a.rs", "\nuse crate::api;", "bind/a.rs:2: bind imports api" },
    { "stray.rs", "", "in no layer" },
  } do
    it("reports that " .. case[3] .. ": " .. case[2]:gsub("%s+", " "), function()
      local passed, errors = check(case[1], case[2])
      assert.is_false(passed)
      assert.matches(case[3], errors, 1, true)
    end)
  end
end)
