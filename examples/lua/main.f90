! Runs a Lua script that calls back into Fortran. Much of Lua's API is macros, which become procedures.
module extensions
  use lua
  implicit none
contains
  function hypotenuse(state) result(results) bind(c)
    type(c_ptr), value :: state
    integer(c_int) :: results
    type(lua_State) :: L
    L%ptr = state
    call lua_pushnumber(L, hypot(luaL_checknumber(L, 1), luaL_checknumber(L, 2)))
    results = 1
  end function hypotenuse
end module extensions

program lua_example
  use lua
  use extensions
  implicit none
  type(lua_State) :: L

  L = luaL_newstate()
  call luaL_openlibs(L)
  call lua_register(L, "hypotenuse", hypotenuse)
  if (luaL_dostring(L, "return ('side %.1f'):format(hypotenuse(3, 4))") /= LUA_OK) error stop lua_tostring(L, -1)
  print "(a)", lua_tostring(L, -1)
  call lua_pop(L, 1)
  print "(a, i0)", "left on the stack: ", lua_gettop(L)
  call lua_close(L)
end program lua_example
