local luaossl = require "support.luaossl"

describe("luaossl's des", function()
  luaossl.compare(it, pending, [[
    des = require "openssl.des"
    BYTES = ""
    for byte = 1, 255 do BYTES = BYTES .. string.char(byte * 37 % 256) end
    function over_pieces(convert)
      local keys = {}
      for first = 1, #BYTES, 3 do keys[#keys + 1] = convert(BYTES:sub(first, first + first % 41)) end
      return table.concat(keys)
    end
  ]], {
    "des",
    "des.set_odd_parity '', des.set_odd_parity '\\0\\1\\254\\255', des.set_odd_parity(12)",
    "over_pieces(des.set_odd_parity)",
    "des.string_to_key '', des.string_to_key 'password', des.string_to_key(12), des.string_to_key(BYTES)",
    "over_pieces(des.string_to_key)",
    "des.set_odd_parity()", "des.string_to_key {}",
    { "des.string_to_key 'a\\0b'", ours = 'raises "#1 (password contains a zero byte)"' },
  })
end)
