! Sends a key press through SDL's event queue, whose events are a union. The dummy video driver needs no display.
program sdl_example
  use sdl
  implicit none
  type(SDL_Window) :: window
  type(SDL_Event) :: event
  type(SDL_KeyboardEvent) :: key

  if (SDL_SetHint(SDL_HINT_VIDEODRIVER, "dummy") /= SDL_TRUE) error stop "another video driver is set"
  if (SDL_Init(SDL_INIT_VIDEO) /= 0) error stop SDL_GetError()
  window = SDL_CreateWindow("isobind", 0, 0, 320, 200, SDL_WINDOW_HIDDEN)
  if (is_null(window)) error stop SDL_GetError()
  print "(4a)", SDL_GetWindowTitle(window), " on the ", SDL_GetCurrentVideoDriver(), " driver"

  key = SDL_KeyboardEvent(SDL_KEYDOWN, 0, 0, int(SDL_PRESSED, Uint8), 0_Uint8, 0_Uint8, 0_Uint8, &
                          SDL_Keysym(SDL_SCANCODE_SPACE, SDLK_SPACE, 0_Uint16, 0))
  call SDL_Event_set_key(event, key)
  if (SDL_PushEvent(event) /= 1) error stop SDL_GetError()
  do while (SDL_PollEvent(event) == 1)
    if (SDL_Event_get_type(event) /= SDL_KEYDOWN) cycle
    key = SDL_Event_get_key(event)
    print "(3a)", SDL_EventType_name(key%type), ": ", SDL_GetKeyName(key%keysym%sym)
  end do
  call SDL_DestroyWindow(window)
  call SDL_Quit()
end program sdl_example
