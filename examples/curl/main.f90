! Reads a file:// URL through the variadic curl_easy_setopt, with a write callback.
module download
  use libcurl
  implicit none
  character(:), allocatable :: received
contains
  function append(bytes, item_bytes, items, unused) result(taken) bind(c)
    type(c_ptr), value :: bytes, unused
    integer(c_size_t), value :: item_bytes, items
    integer(c_size_t) :: taken
    taken = item_bytes * items
    received = received // libcurl_string(bytes, taken)
  end function append
end module download

program curl_example
  use libcurl
  use download
  implicit none
  character(4096) :: path
  type(c_ptr) :: session
  integer :: unit

  open (newunit=unit, file="greeting.txt", access="stream", status="replace")
  write (unit) "hello from a file"
  flush (unit)
  call get_environment_variable("PWD", path)

  received = ""
  session = curl_easy_init()
  call check(curl_easy_setopt(session, CURLOPT_URL, "file://" // trim(path) // "/greeting.txt"))
  call check(curl_easy_setopt(session, CURLOPT_WRITEFUNCTION, append))
  call check(curl_easy_setopt(session, CURLOPT_RESUME_FROM, 6))
  call check(curl_easy_perform(session))
  call curl_easy_cleanup(session)
  call curl_global_cleanup()
  close (unit, status="delete")
  print "(2a)", "received: ", received
contains
  subroutine check(code)
    integer(CURLcode), intent(in) :: code
    if (code /= CURLE_OK) error stop CURLcode_name(code) // ": " // curl_easy_strerror(code)
  end subroutine check
end program curl_example
