local child = require "walk.child"
local support = require "support"

--- The gaps after `change` has run, and the number of names.
local function gaps(change)
  local output = child(change .. '\nrequire("walk.names").check()')
  local text, count = output:match "^(.-)(%d+) names\n$"
  return text, tonumber(count)
end

describe("the public names #slow #preloaded", function()
  it("each have an annotation and a reference entry, and each annotation names something", function()
    local text, count = gaps ""
    assert(text == "", "mend the annotations, then run `make docs`:\n" .. text)
    assert.is_true(count > 1500)
  end)

  it("are checked by a walk that sees each kind of gap", function()
    local text = gaps [[
      local openssl, classes = require "openssl", require("walk.declared").classes
      openssl.digest.novel, openssl.ocsp.NOVEL, openssl.novel = print, 1, { inner = print }
      require("crypto").rand.novel = print
      getmetatable(openssl.bn.number(1)).__index.novel = print
      require("walk.probe").first_upvalue(getmetatable(openssl.x509.name.new "/CN=a").__index).novel = print
      openssl.rand_status, openssl.bio.CLOSE = nil, print
      openssl.unlisted, classes.openssl.members.unlisted = 1, { type = "integer" }
      require("walk.specimens")["openssl.lhash"] = nil
    ]]
    for _, gap in ipairs {
      "openssl.digest.novel has no annotation",
      "openssl.ocsp.NOVEL has no annotation",
      "openssl.novel.inner has no annotation",
      "crypto.rand.novel has no annotation",
      "openssl.bn.novel has no annotation",
      "openssl.x509_name.novel has no annotation",
      "openssl.rand_status is annotated, but names nothing",
      "openssl.bio.CLOSE is annotated as another kind of value",
      "openssl.unlisted has no entry in the reference",
      "openssl.lhash has no specimen",
    } do
      support.contains(text, gap)
    end
  end)
end)
