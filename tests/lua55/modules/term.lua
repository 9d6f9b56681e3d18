-- busted asks lua-term only whether to use colour.
return { isatty = function() return false end }
