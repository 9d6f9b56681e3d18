std = "max"
max_line_length = 120
include_files = { "**/*.lua", "**/*.rockspec", ".luacheckrc", ".busted" }
exclude_files = { "target" }

files["tests"] = { std = "max+busted" }
-- Annotations declare functions without bodies.
files["lua/types"] = { unused = false }
