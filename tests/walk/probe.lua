-- The functions of probe.c, which `walk.child` builds and preloads.
return setmetatable({}, {
  __index = function(probe, name)
    probe[name] = assert(package.loadlib(os.getenv "WALK_PROBE", "probe_" .. name))
    return probe[name]
  end,
})
