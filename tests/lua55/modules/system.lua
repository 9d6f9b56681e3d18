-- The clocks of LuaSystem, with which busted times each test. No report shows those times.
return {
  gettime = os.time,
  monotime = os.time,
  sleep = function(seconds) os.execute(("sleep %f"):format(seconds)) end,
}
