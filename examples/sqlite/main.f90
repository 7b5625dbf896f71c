! Inserts bound text into SQLite, and reads it back with a row callback and with a statement.
module rows
  use sqlite
  implicit none
contains
  function print_row(unused, columns, values, names) result(stop) bind(c)
    type(c_ptr), value :: unused
    integer(c_int), value :: columns
    type(c_ptr) :: values, names
    integer(c_int) :: stop
    character(:), allocatable :: line
    integer :: i
    line = "row:"
    do i = 1, columns
      line = line // " " // sqlite_string_at(names, i) // "=" // sqlite_string_at(values, i)
    end do
    print "(a)", line
    stop = 0
  end function print_row
end module rows

program sqlite_example
  use sqlite
  use rows
  implicit none
  character(10), parameter :: planets(2) = ["Earth     ", "Mars      "]
  type(sqlite3) :: db
  type(sqlite3_stmt) :: statement
  character(:), allocatable :: text
  integer :: i

  call expect(SQLITE_OK, sqlite3_open(":memory:", db))
  call expect(SQLITE_OK, sqlite3_exec(db, "create table planet (name text, moons int)"))
  call expect(SQLITE_OK, sqlite3_prepare_v2(db, "insert into planet values (?, ?)", -1, statement))
  do i = 1, size(planets)
    call expect(SQLITE_OK, sqlite3_bind_text(statement, 1, planets(i), -1, SQLITE_TRANSIENT))
    call expect(SQLITE_OK, sqlite3_bind_int(statement, 2, i))
    call expect(SQLITE_DONE, sqlite3_step(statement))
    call expect(SQLITE_OK, sqlite3_reset(statement))
  end do
  call expect(SQLITE_OK, sqlite3_finalize(statement))
  call expect(SQLITE_OK, sqlite3_exec(db, "select * from planet", print_row))

  ! The config says that these two return text, and who frees it.
  call expect(SQLITE_OK, sqlite3_prepare_v2(db, "select upper(max(name)) from planet", -1, statement))
  call expect(SQLITE_ROW, sqlite3_step(statement))
  text = sqlite3_column_text(statement, 0)
  print "(2a)", "last: ", text
  call expect(SQLITE_OK, sqlite3_finalize(statement))
  call expect(SQLITE_ERROR, sqlite3_exec(db, "select * from comet", errmsg=text))
  print "(2a)", "error: ", text

  call expect(SQLITE_OK, sqlite3_close(db))
  deallocate (text)
contains
  subroutine expect(wanted, status)
    integer(c_int), intent(in) :: wanted, status
    if (status /= wanted) error stop sqlite3_errmsg(db)
  end subroutine expect
end program sqlite_example
