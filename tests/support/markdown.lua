-- As much of Markdown as the checks of the docs need.
local markdown = {}

--- The contents of the fenced blocks in one language.
function markdown.blocks(text, language)
  local blocks = {}
  for block in text:gmatch("\n```" .. language .. "\n(.-\n)```") do
    blocks[#blocks + 1] = block
  end
  return blocks
end

local function without_blocks(text)
  return ("\n" .. text):gsub("\n```.-\n```", "")
end

--- The targets of the inline links.
function markdown.links(text)
  local links = {}
  for target in without_blocks(text):gsub("`[^`]*`", "code"):gmatch "%]%(([^)]*)%)" do
    links[#links + 1] = target
  end
  return links
end

--- The set of anchors that GitHub gives the headings.
function markdown.anchors(text)
  local anchors, uses = {}, {}
  for heading in without_blocks(text):gmatch "\n#+ ([^\n]+)" do
    local anchor = heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-")
    anchors[uses[anchor] and anchor .. "-" .. uses[anchor] or anchor] = true
    uses[anchor] = (uses[anchor] or 0) + 1
  end
  return anchors
end

return markdown
